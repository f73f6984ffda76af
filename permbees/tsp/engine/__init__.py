"""`apiary` on tours. Read `apiary`, then `strategy`."""
