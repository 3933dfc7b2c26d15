"""The soak run: many seeded instances, with the solvers checked as they work."""
