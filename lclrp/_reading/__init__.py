"""Instances and plans from files, arrays and data frames."""
