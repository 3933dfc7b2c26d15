"""A plan as tables and as map features."""
