"""Other solvers, and the plain methods that a user might write."""
