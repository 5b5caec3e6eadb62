"""Sheets as plain data, and the parts to compose them from. Nothing here knows a plan."""
