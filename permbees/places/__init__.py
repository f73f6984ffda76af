"""Places and the costs between them: coordinates, matrices, graphs and maps."""
