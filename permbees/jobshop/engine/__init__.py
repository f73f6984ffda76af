"""`apiary` on shops. Begin with `choice.py`, which says which search a shop gets."""
