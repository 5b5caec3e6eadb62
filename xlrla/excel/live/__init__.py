"""Talking to a running Excel.

`click` is the exchange with the add-in's VBA. `book`, `cells` and `formats` read the open workbook.
`drawing`, `styles` and `charts` turn sheet layouts into the `commands` that the VBA carries out.
"""
