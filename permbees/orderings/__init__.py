"""The family of orders whose cost is a function of the order."""
