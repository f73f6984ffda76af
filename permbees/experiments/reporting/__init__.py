"""Statistics, tables and plots from a campaign's folder."""
