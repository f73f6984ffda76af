"""The parts of the model: distances, checks on its data, and the rules of a tour."""
