"""The low-level heuristics. Each changes the plan in place and returns its priced change."""
