"""What the algorithms are built from. No file here is an algorithm."""
