"""Sizes beyond which branch-and-price settles for a weaker bound."""

MOST_CUSTOMERS_TO_PRICE = 300
# For each direction and thread; a label takes 64 bytes.
MOST_LABELS = 600_000
MOST_OPEN_NODES = 20_000
# Turns of a node and its ancestors. Far beyond any real search: it ends one that makes no progress.
MOST_DEPTH = 1_000
