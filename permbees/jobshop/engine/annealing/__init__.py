"""Simulated annealing, for every rule and every objective."""
