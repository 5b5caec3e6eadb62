"""The worksheet formulas, as functions from grids of cells to a value or rows of values.

Nothing here knows xlwings: `udfs.py` serves them, and their VBA is made from `signatures`.
"""
