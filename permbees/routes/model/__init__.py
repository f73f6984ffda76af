"""A route's model: its ends, order and times, their plain check, and their words."""
