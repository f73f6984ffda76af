"""The travelling salesman problem, and `apiary`'s engine for it."""
