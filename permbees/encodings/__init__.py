"""Real vectors, permutations, and the random keys that join the two."""
