"""Tables of costs as places: matrices, their halves, and lists of edges."""
