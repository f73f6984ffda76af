"""Text as numbers, rows and named columns. Nothing here knows a problem."""
