"""A shop and its schedules as plain data, with their check and what planners are told."""
