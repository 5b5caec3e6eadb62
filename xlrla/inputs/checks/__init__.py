"""Checks of a whole case: faults between its tables and settings, and warnings."""
