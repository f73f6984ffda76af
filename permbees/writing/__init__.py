"""Rows as CSV files and workbooks."""
