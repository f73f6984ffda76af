"""Files, workbooks, JSON and data frames as documents."""
