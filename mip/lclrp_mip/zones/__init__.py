"""A bound from routes at any size: each depot prices the customers of its own zone."""
