"""Lower bounds for whole families of depot sets. docs/algorithm.md derives each."""
