"""The evolutionary hyper-heuristic. docs/algorithm.md explains it; `search` is the way in."""
