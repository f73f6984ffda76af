"""The search for fleets: annealing that takes strings of stops out and puts them back."""
