"""The independent check of a plan, in plain Python. It shares no cost code with the solvers."""
