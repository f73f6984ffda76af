"""Other libraries' frames, graphs and problems as the arguments of a `TSP`."""
