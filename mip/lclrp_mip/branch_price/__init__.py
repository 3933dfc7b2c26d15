"""Branch-and-price on routes. docs/exact.md gives the argument for each bound."""
