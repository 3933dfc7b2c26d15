"""Proofs: the three-index model, branch-and-price, and a cheap bound for large instances."""
