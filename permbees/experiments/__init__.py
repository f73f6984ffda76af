"""Campaigns of many runs, their reports, and the protocols of the papers."""
