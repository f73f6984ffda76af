"""Each kind of cell, parsed in one place. Nothing here knows a table."""
