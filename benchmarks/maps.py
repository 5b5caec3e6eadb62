"""Prints the table of docs/maps.md: `python -m benchmarks.maps [SEGMENTS ...]`. Run it alone.

Each map is a grid of roads in which every node is a junction, so that no run of segments can be
merged before the search. That is the hardest kind: real roads have several segments to a junction.
"""

import math
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import click
import numpy as np
import osmium
import pandas as pd
import rasterio
from scipy.ndimage import gaussian_filter

import xlrla
from benchmarks.measure import _peak_megabytes
from xlrla.model.progress import Progress

DEPOTS, CUSTOMERS, RADIUS = 30, 500, 800
_WEST, _SOUTH = 20.0, 5.0
_SPACING, _CELL = 0.002, 1 / 1200  # Degrees: about 220 m between junctions, and 90 m for a cell.
_SEGMENTS_IN_A_WAY = 6
_STAGES = {
    "Reading the roads": "Read",
    "Joining the sites to the roads": "Join",
    "Counting people": "People",
    "Finding routes": "Routes",
    "Making the copy": "Write",
}


def write_map(folder: Path, segments: int) -> None:
    """roads.osm.pbf, people.tif, and the case in the folder `case`."""
    random, side = np.random.default_rng(1), round(math.sqrt(segments / 2) + 0.5)
    _write_roads(folder / "roads.osm.pbf", side, random)
    _write_people(folder / "people.tif", side * _SPACING, random)
    (case := folder / "case").mkdir()
    figures = {
        "depots": {
            "id": [f"D{n + 1}" for n in range(DEPOTS)],
            "capacity": 900,
            "rental_cost": 2000,
            "disruption_probability": 0.02,
            "accident_probability": 1e-7,
            "inventory_cost": 1,
        },
        "customers": {
            "id": [f"C{n + 1}" for n in range(CUSTOMERS)],
            "demand": random.integers(2, 12, CUSTOMERS),
            "minimum_demand": 1,
            "shortage_penalty": 100,
        },
    }
    for name, columns in figures.items():
        east, north = random.uniform(0, (side - 1) * _SPACING, (2, len(columns["id"])))
        table = pd.DataFrame({**columns, "longitude": _WEST + east, "latitude": _SOUTH + north})
        table.to_csv(case / f"{name}.csv", index=False)
    (case / "settings.csv").write_text("setting,value\ncost_per_distance,0.5\ntruck_load,10\n")


def _write_roads(path: Path, side: int, random: np.random.Generator) -> None:
    ids = np.arange(1, side * side + 1).reshape(side, side)
    places = np.indices(ids.shape).reshape(2, -1).T + random.uniform(-0.3, 0.3, (ids.size, 2))
    with osmium.SimpleWriter(path) as writer:
        for node, place in enumerate((places * _SPACING + (_WEST, _SOUTH)).tolist(), 1):
            writer.add_node(osmium.osm.mutable.Node(id=node, location=tuple(place)))
        way = 0
        for n, line in enumerate([*ids.tolist(), *ids.T.tolist()]):
            highway = "primary" if n % 40 == 0 else "tertiary" if n % 8 == 0 else "residential"
            for first in range(0, side - 1, _SEGMENTS_IN_A_WAY):
                way += 1
                tags = {"highway": highway, "name": f"Road {way}", "surface": "asphalt"}
                if highway == "residential" and random.random() < 0.15:
                    tags["oneway"] = str(random.choice(["yes", "-1"]))
                nodes = line[first : first + _SEGMENTS_IN_A_WAY + 1]
                writer.add_way(osmium.osm.mutable.Way(id=way, nodes=nodes, tags=tags))


def _write_people(path: Path, width: float, random: np.random.Generator) -> None:
    """Towns some km across, with countryside between them."""
    margin = 0.02
    cells = round((width + 2 * margin) / _CELL)
    towns = gaussian_filter(random.normal(size=(cells, cells)), 15)
    people = np.exp(1.5 * towns / towns.std() + random.normal(0, 0.5, towns.shape))
    corner = rasterio.Affine(_CELL, 0, _WEST - margin, 0, -_CELL, _SOUTH + width + margin)
    layout = {"dtype": "float32", "compress": "lzw", "crs": "EPSG:4326", "transform": corner}
    with rasterio.open(path, "w", "GTiff", cells, cells, 1, **layout) as grid:
        grid.write(people.astype("float32"), 1)


def _measure(folder: Path, options: dict[str, Any]) -> list[str]:
    begun: dict[str, float] = {}

    def note(progress: Progress) -> None:
        begun.setdefault(_STAGES[progress.stage.partition(",")[0]], time.process_time())

    start, clock = time.process_time(), time.perf_counter()
    files = {"roads": folder / "roads.osm.pbf", "population": folder / "people.tif"}
    out = folder / "copy.xlsx"
    xlrla.lanes(folder / "case", **files, radius=RADIUS, out=out, progress=note, **options)
    end, elapsed = time.process_time(), time.perf_counter() - clock
    times = (end - start, elapsed, *np.diff([*begun.values(), end]))
    return [*(f"{seconds:.1f}" for seconds in times), f"{_peak_megabytes():,.0f}"]


@click.command()
@click.argument("sizes", nargs=-1, type=int)
def main(sizes: tuple[int, ...]) -> None:
    heading = ["Segments", "Detour", "CPU (s)", "Elapsed (s)", *_STAGES.values(), "Memory (MB)"]
    click.echo(f"| {' | '.join(heading)} |\n|{'---:|' * len(heading)}")
    for segments in sizes or (250_000, 500_000, 1_000_000, 2_000_000):
        with tempfile.TemporaryDirectory() as folder:
            write_map(Path(folder), segments)
            for detour in (None, "20%") if segments == 1_000_000 else (None,):
                with ProcessPoolExecutor(1, get_context("spawn")) as process:
                    row = process.submit(_measure, Path(folder), {"max_detour": detour}).result()
                click.echo(f"| {segments:,} | {detour or 'any'} | {' | '.join(row)} |")


if __name__ == "__main__":
    main()
