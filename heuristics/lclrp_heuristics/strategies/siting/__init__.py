"""Choosing depots: a quick estimate proposes sets, and short searches race them."""
