"""A problem as the kernels see it: symmetric integer costs, candidate lists and fixed edges."""
