"""One run: its options, and the stages from an instance to a verified plan."""
