"""A picture for each kind of ordering."""
