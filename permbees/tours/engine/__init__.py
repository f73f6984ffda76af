"""`apiary` on tours. Begin with `apiary.py`, and then read `strategy.py`."""
