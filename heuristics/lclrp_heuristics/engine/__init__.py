"""All that is compiled but the three decisions: the plan, its prices and undo, and the loop."""
