"""Edge assembly crossover (EAX), after Nagata and Kobayashi (2013)."""
