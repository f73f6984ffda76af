"""`apiary` on shops. Read `apiary`, then `workers`, `tabu` and `graph`."""
