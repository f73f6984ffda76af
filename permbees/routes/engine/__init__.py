"""`apiary` on routes with precedences or windows, through the search of orderings."""
