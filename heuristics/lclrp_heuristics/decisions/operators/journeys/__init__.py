"""The default preset's operators for journeys. Each move is judged at its true price."""
