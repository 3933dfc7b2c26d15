"""Branch-and-price on routes. docs/branch-and-price.md gives the argument for each bound."""
