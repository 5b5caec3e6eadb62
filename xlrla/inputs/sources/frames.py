"""DataFrames as grids."""

from typing import Any

import numpy as np
import pandas as pd

from xlrla.inputs import limits
from xlrla.inputs.schema import Table
from xlrla.inputs.tables.cells import Grid
from xlrla.inputs.tables.labels import key, label
from xlrla.model.errors import InputError, Place

_LISTS = (list, tuple, set, np.ndarray)


def frame_grid(table: Table, frame: Any) -> Grid:
    """The index becomes columns where it says something: a matrix's labels, or named ids."""
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"{table.name} must be a pandas DataFrame, not {type(frame).__name__}.")
    limits.check_early(table.name, len(frame), Place(table.name))
    index, headings = frame.index, frame.columns.tolist()
    columns = [_cells(frame.iloc[:, n]) for n in range(len(headings))]
    for level, name in reversed(list(enumerate(index.names))):
        values = index.get_level_values(level)
        if name is None and not table.entry and not pd.api.types.is_integer_dtype(values):
            first = table.columns[0]
            has_ids = {key(text) for text in (first.name, *first.aliases)} & set(map(key, headings))
            name = None if has_ids else first.name
        if table.entry or (name is not None and name not in headings):
            headings.insert(0, name)
            columns.insert(0, _cells(values.to_series()))
    rows = [headings, *zip(*columns, strict=True)]
    return Grid(table.name, rows, "frame", lines=[None, *index.tolist()], decimal_point=True)


def _cells(column: pd.Series) -> list[Any]:
    # A 32-bit 0.1 must reach the reader as it is, not widened to 0.10000000149.
    is_narrow = str(column.dtype).lower() == "float32"
    values = (
        list(column.to_numpy("float32", na_value=float("nan"))) if is_narrow else column.tolist()
    )
    if column.dtype == object:  # The depots of a shared outage may come as a list.
        values = ["; ".join(map(label, v)) if isinstance(v, _LISTS) else v for v in values]
    return [
        None if gap else value for value, gap in zip(values, column.isna().tolist(), strict=True)
    ]
