"""Instances and plans, their file formats, the recipes and the generator."""
