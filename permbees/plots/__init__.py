"""Pictures of solutions and of searches."""
