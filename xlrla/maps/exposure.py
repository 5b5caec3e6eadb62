"""The people within the radius of each road and each depot."""

from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np

from xlrla.inputs.findings import Findings
from xlrla.inputs.sources.disk import opening, refusal
from xlrla.maps.options import Options
from xlrla.maps.roads import Roads
from xlrla.maps.stages import Stages
from xlrla.model.problem import Flags, Floats

_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


class Population(Protocol):
    path: Path
    description: str
    piece: float  # The longest piece of road for `exposed`, as a share of the radius.

    def exposed(self, start: Floats, end: Floats, radius: float, stages: Stages) -> Floats:
        """The mean, along each piece, of the people within `radius` km. NaN where not known."""

    def may_miss_people(self, places: Floats, radius: float) -> Flags:
        """Whether the circle around each longitude and latitude takes in land that counts as 0
        only because the file ends there."""


@dataclass(frozen=True, eq=False)
class Exposure:
    """By segment. Where the population is not known, it is taken to be the `highest`."""

    people: Floats  # The mean along the segment.
    unknown: Floats  # The share of the segment for which the file has no figure.
    highest: float  # Of the figures that are known.


def open_population(path: Path, options: Options, findings: Findings) -> Population:
    """A GeoTIFF or a table of points, going by the first bytes."""
    with opening(path):
        path.stat()
        if not path.is_file():
            raise refusal(path, "This is not a file. Give a GeoTIFF, or a CSV file of points.")
        with path.open("rb") as file:
            start = file.read(1024)
    if start.startswith(_TIFF):
        from xlrla.maps.raster import Raster  # GDAL takes a while to load.

        return Raster(path, options.blank_is_empty)
    from xlrla.maps.points import read_points

    return read_points(path, start, options.blank_is_empty, findings)


def along_roads(population: Population, roads: Roads, radius: float, stages: Stages) -> Exposure:
    segment, start, end = roads.pieces(radius * population.piece)
    people = population.exposed(start, end, radius, stages)
    unknown = np.isnan(people)
    highest = float(people[~unknown].max(initial=0))
    if unknown.any() and not highest:
        raise refusal(
            population.path,
            "This file has no people near the roads that join the sites. "
            "Give one that covers their region.",
        )
    pieces = np.bincount(segment)
    people[unknown] = highest
    return Exposure(
        np.bincount(segment, people) / pieces, np.bincount(segment, unknown) / pieces, highest
    )
