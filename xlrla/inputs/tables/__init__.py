"""From grids of cells to clean values: headers, rows, matrices, labels and numbers.

Every source shares this layer, so a way of writing a value is taught here once.
"""
