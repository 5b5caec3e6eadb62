"""A lane's route as well-known text (WKT), the form in which GIS tools write a line."""

import re

import numpy as np

from xlrla.model.problem import Floats

_LINE = re.compile(
    r"(?:SRID=4326;)?\s*(?:MULTI)?LINESTRING\s*(?:ZM|Z|M)?\s*\(([-+.,()\de\s]+)\)", re.IGNORECASE
)


def parse_route(text: str) -> Floats | None:
    """[point, (longitude, latitude)], or None if the text is no line in degrees."""
    match = _LINE.fullmatch(text)
    if match is None:
        return None
    points = match[1].replace("(", " ").replace(")", " ").split(",")
    try:
        line = np.array([point.split() for point in points], float)[:, :2]
    except ValueError:
        return None
    is_line = len(line) > 1 and line.shape[1] == 2
    return line if is_line and (np.abs(line) <= (180, 90)).all() else None


def route_text(line: Floats) -> str:
    """To six decimals of a degree, which is about a tenth of a metre."""
    points = (f"{east:.10g} {north:.10g}" for east, north in np.round(line, 6).tolist())
    return f"LINESTRING ({', '.join(points)})"
