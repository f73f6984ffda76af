"""A tour as a picture, and as a page for the driver."""
