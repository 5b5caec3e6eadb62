"""The worksheet formulas, apart from how xlwings serves them (`udfs.py`)."""
