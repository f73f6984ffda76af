"""The family of tours and routes: the travelling salesman problem."""
