"""How the budget is spent on runs of the loop."""
