"""Where tables come from: workbooks, CSV files and DataFrames, and finding a table in them.

Each source ends in grids of cells. What the cells mean is for `tables`.
"""
