"""A vehicle's way through places, with its ends, precedences and times. `TSP` is here."""
