"""Schedules that are proven optimal, by CP-SAT through PyJobShop."""
