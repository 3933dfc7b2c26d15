"""Road distances, travel times and the shapes of routes, from the routing engine OSRM."""
