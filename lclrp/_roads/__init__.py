"""Road distances, travel times and the shapes of routes, from OSRM or from a graph."""
