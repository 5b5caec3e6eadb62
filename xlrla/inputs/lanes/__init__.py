"""The ways to give lanes: matrices, a list, a road network, or coordinates alone."""
