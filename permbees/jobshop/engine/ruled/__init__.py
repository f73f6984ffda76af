"""`apiary` on shops with rules, or with another objective than the makespan."""
