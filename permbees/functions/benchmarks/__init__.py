"""The papers' test functions and suites."""
