"""Sizes that change the default search. Importing this does not load Numba."""

# From so many customers, larger ruins and learned selection pay; below, they only cost time.
LARGE_SEARCH = 800
# From so many customers, a search does better with fewer operators, which leaves more time to each.
MEDIUM_SEARCH = 100
