"""Rules that decide whether a plan that is no better replaces the current one."""
