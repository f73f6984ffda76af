"""The parts of a shop's model: its rules, its schedules, and both as numbers for a search."""
