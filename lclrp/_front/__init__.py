"""The Pareto front of cost and CO2."""
