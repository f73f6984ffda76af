"""The workers: building a tour, and improving it by Lin-Kernighan moves and kicks."""
