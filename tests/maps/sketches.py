"""Small maps, drawn in km east and north of a point on the equator, to be worked out by hand."""

import math
from xml.sax.saxutils import quoteattr

import numpy as np
import pandas as pd
import rasterio

from xlrla import maps

KM_PER_DEGREE = 111.19508
RATE = 1e-6
DENSITY = 100  # People per km², where they are spread evenly.
IN_REACH = DENSITY * math.pi * 0.5**2  # Of the usual radius, 500 m.


class Sketch:
    """Each method writes a file into the folder and returns the sketch."""

    def __init__(self, folder, origin=(30.0, 0.0)):
        self.folder, self.origin = folder, origin
        self.nodes, self.ways, self.node_tags = {}, [], {}
        self.case, self.roads = folder / "case", folder / "roads.osm"
        self.population = None

    def degrees(self, x, y):
        longitude = self.origin[0] + x / KM_PER_DEGREE
        return (longitude + 180) % 360 - 180, self.origin[1] + y / KM_PER_DEGREE

    def road(self, *points, highway="primary", **tags):
        """Roads meet where they share a point. In a key, __ stands for a colon."""
        ids = [self.nodes.setdefault(point, len(self.nodes) + 1) for point in points]
        self.ways.append((ids, {"highway": highway, **tags}))
        return self._write_roads()

    def barrier(self, point, **tags):
        self.node_tags[point] = tags
        return self._write_roads()

    def _write_roads(self):
        def tagged(tags):
            pairs = ((key.replace("__", ":"), quoteattr(value)) for key, value in tags.items())
            return "".join(f'<tag k="{key}" v={value}/>' for key, value in pairs)

        lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
        for point, node in self.nodes.items():
            longitude, latitude = self.degrees(*point)
            tags = tagged(self.node_tags.get(point, {}))
            lines.append(
                f'<node id="{node}" lat="{latitude:.7f}" lon="{longitude:.7f}">{tags}</node>'
            )
        for way, (ids, tags) in enumerate(self.ways, 1):
            nodes = "".join(f'<nd ref="{node}"/>' for node in ids)
            lines.append(f'<way id="{way}">{nodes}{tagged(tags)}</way>')
        self.roads.write_text("\n".join([*lines, "</osm>"]), "utf-8")
        return self

    def sites(self, depots, customers, **depot_columns):
        """They are called D1, D2 ... and C1, C2 ..."""
        self.case.mkdir(exist_ok=True)
        depot = {"capacity": 100, "rental_cost": 10, "disruption_probability": 0.02}
        depot |= {"inventory_cost": 1, "accident_probability": 1e-6, **depot_columns}
        customer = {"demand": 5, "minimum_demand": 0, "shortage_penalty": 50}
        for name, points, columns in (
            ("depots", depots, depot),
            ("customers", customers, customer),
        ):
            longitude, latitude = self.degrees(*np.transpose(points))
            ids = [f"{name[0].upper()}{n + 1}" for n in range(len(points))]
            table = pd.DataFrame(
                {"id": ids, **columns, "latitude": latitude, "longitude": longitude}
            )
            table.to_csv(self.case / f"{name}.csv", index=False)
        (self.case / "settings.csv").write_text("setting,value\ncost_per_distance,2\n")
        return self

    def grid(self, density=lambda x, y: DENSITY, box=(-5, -10, 25, 10), cell=0.25, **profile):
        """`density` gives the people per km² at the middle of each cell, or NaN for a blank."""
        west, south, east, north = box
        x, y = np.meshgrid(
            np.arange(west + cell / 2, east, cell), np.arange(north - cell / 2, south, -cell)
        )
        people = np.nan_to_num(np.broadcast_to(density(x, y), x.shape) * cell**2, nan=-99999)
        size = cell / KM_PER_DEGREE
        left, top = self.origin[0] + west / KM_PER_DEGREE, self.origin[1] + north / KM_PER_DEGREE
        corner = rasterio.Affine(size, 0, left, 0, -size, top)
        self.population = write_grid(self.folder / "people.tif", people, corner, **profile)
        return self

    def points(self, people):
        """`people` is by point."""
        rows = [
            ",".join(map(str, (*self.degrees(*point), count))) for point, count in people.items()
        ]
        self.population = self.folder / "people.csv"
        self.population.write_text("\n".join(["lon,lat,population", *rows]))
        return self

    def mapped(self, out=None, control=None, **options):
        if self.population is None:
            self.grid()
        options = maps.Options(**{"radius": 500, "release_rate": RATE, **options})
        return maps.lanes(self.case, self.roads, self.population, options, out=out, **control or {})

    def lane(self, **options):
        """The only open lane."""
        (lane,) = self.mapped(**options).lanes.itertuples()
        return lane


def write_grid(path, people, corner, **profile):
    bands = np.reshape(people, (-1, *np.shape(people)[-2:]))
    count, height, width = bands.shape
    profile = {"crs": "EPSG:4326", "nodata": -99999, "dtype": "float32", **profile}
    with rasterio.open(
        path, "w", "GTiff", width, height, count, transform=corner, **profile
    ) as grid:
        grid.write(bands.astype(profile["dtype"]))
    return path


def bypassed(sketch, **tags):
    """A direct road of 8 km with these tags on its middle, and a bypass that makes it 10 km."""
    sketch.road((0, 0), (2, 0)).road((2, 0), (6, 0), **tags).road((6, 0), (8, 0))
    return sketch.road((2, 0), (2, 1), (6, 1), (6, 0)).sites([(0, 0)], [(8, 0)])


def warned(mapped):
    return "\n".join(map(str, mapped.warnings))
