"""From a table of stops to a route."""
