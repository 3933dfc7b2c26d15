"""The paper's three decisions: how a plan is changed, by which operator, and whether to keep it."""
