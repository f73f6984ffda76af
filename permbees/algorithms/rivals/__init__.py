"""Other libraries' optimisers, run under our budget, seed and count."""
