"""What each ordering problem supplies to `apiary`, and the methods of its own."""
