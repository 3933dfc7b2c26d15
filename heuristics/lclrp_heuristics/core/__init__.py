"""The compiled plan: its tables, how routes are priced and edited, and undo."""
