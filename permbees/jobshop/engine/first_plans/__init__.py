"""The plans from which the tabu search starts."""
