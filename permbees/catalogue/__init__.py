"""Named instances, their best-known values, and their download."""
