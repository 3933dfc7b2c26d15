"""The evolutionary hyper-heuristic. `search` is the way in, and docs/search.md explains it."""
