"""Several vehicles that share the stops."""
