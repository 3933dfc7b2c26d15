"""Roads from a networkx graph, by the conventions of OSMnx."""
