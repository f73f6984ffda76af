"""The files that hold a fleet, or its routes."""
