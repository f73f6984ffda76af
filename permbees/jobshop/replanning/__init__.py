"""From a plan that is under way, and what the planner has noted in it, to the shop that is left."""
