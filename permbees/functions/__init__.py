"""Continuous problems: users' own functions, and the papers' test suites."""
