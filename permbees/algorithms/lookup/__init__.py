"""From what a user typed to an algorithm with its settings."""
