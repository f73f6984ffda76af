"""The one way in: a source becomes named tables, and their declared columns a problem."""
