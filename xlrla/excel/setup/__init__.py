"""Building, installing and checking the add-in.

`build` makes its file from `vba/`, and `installer` puts that where Excel loads it. `doctor` checks
the computer, and `trial` the add-in in a running Excel.
"""
