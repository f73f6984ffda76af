"""`apiary` for shops with people and tools: annealing over one list of all steps."""
