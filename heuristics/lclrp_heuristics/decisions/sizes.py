"""Sizes that change the default search. Importing this does not load Numba."""

# From so many customers, larger ruins and learned selection pay; below, they only cost time.
LARGE_SEARCH = 800
