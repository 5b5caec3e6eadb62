"""Opens a GeoTIFF, and nothing that it names or that lies beside it."""

import os
import re
import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import rasterio
from rasterio._err import CPLE_BaseError  # GDAL's own errors have no public class.
from rasterio.enums import ColorInterp
from rasterio.errors import CRSError, NotGeoreferencedWarning, RasterioError

from xlrla.inputs.sources.disk import opening, refusal

GDAL_ERRORS = (RasterioError, CRSError, CPLE_BaseError, UnicodeError)

_THIS_FILE_ALONE = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_GEOREF_SOURCES": "INTERNAL",
}
_GEO_ASCII_PARAMS, _GDAL_METADATA = 34737, 42112  # The TIFF tags that can hold a projection's text.
_NAMES_A_FILE = re.compile(
    rb"(\binit|grids|\+ *file|\+ *model)\s*=|PROJ4_GRIDS|PARAMETERFILE|GEOIDMODEL", re.IGNORECASE
)
_DAMAGED = "This GeoTIFF is damaged or cut short. Download it again."


@contextmanager
def open_grid(path: Path) -> Iterator[Any]:
    """A rasterio dataset of one band. An error in reading it becomes an InputError."""
    _refuse_references(path)
    # PROJ would fetch datum grids from the internet if the environment said that it may.
    os.environ["PROJ_NETWORK"] = "OFF"
    try:
        with rasterio.Env(**_THIS_FILE_ALONE), warnings.catch_warnings():
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            with rasterio.open(path.absolute(), driver="GTiff") as grid:
                _check(grid, path)
                yield grid
    except GDAL_ERRORS:
        raise refusal(path, _DAMAGED) from None


def _check(grid: Any, path: Path) -> None:
    if grid.count != 1 or grid.colorinterp[0] == ColorInterp.palette:
        raise refusal(path, "This is a picture, or has several bands. Give one of people per cell.")
    on_earth = grid.crs and (grid.crs.is_geographic or grid.crs.is_projected)
    if not on_earth or grid.transform.is_identity or grid.transform.is_degenerate:
        raise refusal(path, "This TIFF does not say where on earth it lies. Give a GeoTIFF.")


def _refuse_references(path: Path) -> None:
    """A projection's text can name files, which PROJ would open. So it is read before GDAL does."""
    with opening(path), path.open("rb") as file:
        try:
            texts = list(_texts(file, path.stat().st_size))
        except (struct.error, EOFError):
            raise refusal(path, _DAMAGED) from None
    if any(map(_NAMES_A_FILE.search, texts)):
        raise refusal(
            path,
            "This grid's projection refers to another file, which xlrla does not open. "
            "Save it with a projection that has an EPSG code.",
        )


def _texts(file: BinaryIO, size: int) -> Iterator[bytes]:
    """From the first directory of a TIFF or a BigTIFF, in either byte order."""
    order = "<" if file.read(2) == b"II" else ">"

    def read(layout: str) -> tuple[int, ...]:
        return struct.unpack(order + layout, file.read(struct.calcsize(order + layout)))

    def go_to(offset: int, length: int) -> None:
        if offset + length > size:
            raise EOFError
        file.seek(offset)

    is_big = read("H") == (43,)
    go_to(read("4xQ" if is_big else "I")[0], 2)
    (count,) = read("Q" if is_big else "H")
    entries = [read("HHQQ" if is_big else "HHII") for _ in range(min(count, 65_535))]
    for tag, _, length, offset in entries:
        # A value of a few bytes stands in the entry itself, and has no room to name a file.
        if tag in (_GEO_ASCII_PARAMS, _GDAL_METADATA) and length > 8:
            go_to(offset, length)
            yield file.read(length)
