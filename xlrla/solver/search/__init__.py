"""The search over depot sets: its tree, its best plan, and the heuristics that find plans."""
