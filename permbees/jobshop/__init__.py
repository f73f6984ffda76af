"""The family of flexible job shops."""
