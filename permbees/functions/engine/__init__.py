"""`apiary` on functions: SciPy's local solvers, line searches and CMA-ES, under one budget."""
