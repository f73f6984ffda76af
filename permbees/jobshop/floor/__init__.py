"""The tables that a plan's workbook and its page both show."""
