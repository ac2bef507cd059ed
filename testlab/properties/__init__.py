"""Measured steps -> nominal properties, λ factors, bounds and the system's sums."""
