"""What every family that orders items shares: precedences, and the search of `apiary`."""
