"""Tours that are proven optimal. Nothing here needs Numba."""
