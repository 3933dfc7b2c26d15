"""Rules that learn which operator to call next."""
