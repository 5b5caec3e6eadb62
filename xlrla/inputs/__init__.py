"""Workbooks, CSV folders and DataFrames, read through one schema into a Problem."""
