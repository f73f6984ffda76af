"""The papers' own experiments, and our figures beside theirs."""
