"""Fleets for the published algorithms: one order of all stops, which is cut into routes."""
