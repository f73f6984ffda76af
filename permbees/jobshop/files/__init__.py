"""Shops and schedules to and from files."""
