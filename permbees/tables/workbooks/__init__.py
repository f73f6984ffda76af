"""Workbooks of every kind, read as documents, and written as .xlsx."""
