"""What every problem and algorithm shares: protocols, the budget, search state and results."""
