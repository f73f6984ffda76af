"""Schedules as the published algorithms see them."""
