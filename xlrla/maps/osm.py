"""Reads the roads that a truck may use from an OpenStreetMap extract."""

import bz2
import gzip
import os
import re
import zlib
from array import array
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import osmium

from xlrla.inputs.limits import MEGABYTE
from xlrla.inputs.sources.disk import opening, refusal
from xlrla.maps import limits, tags
from xlrla.maps.options import Options
from xlrla.maps.roads import Roads
from xlrla.maps.stages import Stages
from xlrla.model.errors import InputError, Place
from xlrla.model.projection import to_vectors

_STAGE = "Reading the roads"
_UNITS_PER_DEGREE = 10_000_000
# A server that gives up still closes the XML properly, and only says so at the end.
_FAILED_EXPORT = re.compile(rb"<remark>\s*runtime error|<error>")
_PACKINGS: dict[bytes, tuple[str, Any]] = {b"\x1f\x8b": ("gz", gzip), b"BZ": ("bz2", bz2)}
_RELEVANT = (
    *("access", "area", "bridge", "hazmat", "hgv", "highway", "junction", "maxheight"),
    *("maxweight", "motor", "oneway", "service", "smoothness", "tunnel", "vehicle"),
)


class Extract:
    """A file whose kind has been checked."""

    def __init__(self, path: Path) -> None:
        self.path, self.format = path, _format(path)

    def date(self) -> str:
        """The day that the extract's header gives for its data, or ""."""
        try:
            header = osmium.FileProcessor(self._file()).header
            return header.get("osmosis_replication_timestamp", "")[:10]
        except (RuntimeError, ValueError):
            return ""

    def roads(self, options: Options, stages: Stages) -> Roads:
        try:
            roads = self._read(options, stages)
        except InputError:
            raise
        except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
            raise _damaged(self.path, error) from None
        limits.SEGMENTS.check(len(roads), Place(self.path.name))
        if not len(roads):
            raise refusal(
                self.path,
                "This extract has no road that the truck may use. If it should have, its download "
                "may have been cut short.",
            )
        return roads

    def _file(self) -> Any:
        # Absolute, as libosmium would take a name that starts with http: for an address.
        path = str(self.path.absolute())
        if os.name == "nt" and not path.isascii():  # It opens files by their ANSI names there.
            return osmium.io.FileBuffer(self.path.read_bytes(), self.format)
        return osmium.io.File(path, self.format)

    def _read(self, options: Options, stages: Stages) -> Roads:
        """Nodes and ways are read in two passes, as some files list the ways first."""
        stages.reach(_STAGE)
        locations = osmium.NodeLocationsForWays(store := osmium.index.create_map("flex_mem"))
        locations.ignore_errors()
        barriers = []
        for node in self._each(osmium.osm.NODE, locations, osmium.filter.KeyFilter("barrier")):
            stages.reach(_STAGE)
            if tags.blocks(dict(node.tags), options):
                barriers.append(node.id)

        highways = osmium.filter.TagFilter(*(("highway", name) for name in tags.HIGHWAYS))
        known: dict[tuple[Any, ...], tags.Way | None] = {}
        ways: dict[tags.Way, int] = {}
        points, kinds, counts = array("q"), list[int](), list[int]()
        for n, road in enumerate(self._each(osmium.osm.WAY, highways, locations)):
            if n % 256 == 0:
                stages.reach(_STAGE, f"{len(points) // 3 - len(counts):,} segments")
                limits.SEGMENTS.check(len(points) // 3 - len(counts), Place(self.path.name))
            own = tuple(tuple(tag) for tag in road.tags if tag.k.startswith(_RELEVANT))
            if own not in known:
                known[own] = tags.read_way(dict(own), options)
            if way := known[own]:
                nodes = [(node.ref, node.x, node.y) for node in road.nodes]
                for point in nodes if way.forward else reversed(nodes):
                    points.extend(point)
                kinds.append(ways.setdefault(way, len(ways)))
                counts.append(len(nodes))
        del locations, store
        table = np.array(points, np.int64).reshape(-1, 3)
        if (table[:, 0] < 0).any():
            self._locate_drafts(table)
        return _segments(table, counts, kinds, tuple(ways), barriers)

    def _each(self, kind: Any, *handlers: Any) -> Iterator[Any]:
        processor = osmium.FileProcessor(self._file(), kind)
        for handler in handlers:
            processor.with_filter(handler)
        return iter(processor)

    def _locate_drafts(self, table: Any) -> None:
        """Nodes drawn in an editor have negative ids, which osmium's index leaves out."""
        nodes = self._each(osmium.osm.NODE)
        drafts = {node.id: (node.location.x, node.location.y) for node in nodes if node.id < 0}
        for row in np.flatnonzero(table[:, 0] < 0).tolist():
            table[row, 1:] = drafts.get(int(table[row, 0]), table[row, 1:])


def _format(path: Path) -> str:
    """Going by the first bytes, whatever the file is called."""
    with opening(path):
        size = path.stat().st_size
        if not path.is_file():
            raise refusal(path, "This is not a file. Give an .osm.pbf or an .osm file.")
        limits.EXTRACT_SIZE.check(size / MEGABYTE, Place(path.name))
        with path.open("rb") as file:
            start = file.read(4096)
            file.seek(max(size - 4096, 0))
            end = file.read()
    ending = ""
    if start[:2] in _PACKINGS:
        ending, packing = _PACKINGS[start[:2]]
        try:
            with packing.open(path) as file:
                start = file.read(4096)
        except (OSError, EOFError, zlib.error) as error:
            raise _damaged(path, error) from None
    if b"OSMHeader" in start[:32]:
        if ending:
            raise refusal(path, f"This .pbf file has been packed again, as .{ending}. Unpack it.")
        return "pbf"
    if b"<osm" in start and b"<osmChange" not in start:
        if _FAILED_EXPORT.search(end):
            raise refusal(
                path,
                "This extract is cut short: it ends with an error from the server that made it. "
                "Download it again, or take a smaller area.",
            )
        return f"osm.{ending}" if ending else "osm"
    what = "This file is empty" if not size else "This is not an OpenStreetMap extract"
    raise refusal(path, f"{what}. For the roads, give an .osm.pbf or an .osm file.")


def _damaged(path: Path, error: Exception) -> InputError:
    return refusal(
        path, f"This extract is damaged or cut short ({str(error)[:120]}). Download it again."
    )


def _segments(
    table: Any, counts: list[int], kinds: list[int], ways: tuple[tags.Way, ...], barriers: list[int]
) -> Roads:
    """`table` has the id, x and y of every node of every way, and `counts` each way's rows."""
    ids, degrees = table[:, 0], table[:, 1:] / _UNITS_PER_DEGREE
    road = np.repeat(np.arange(len(counts)), counts)
    located = (np.abs(degrees) <= (180, 90)).all(axis=1)  # An extract may cut a way off.
    rows = np.flatnonzero(
        (road[:-1] == road[1:]) & located[:-1] & located[1:] & (ids[:-1] != ids[1:])
    )
    ends = np.concatenate([rows, rows + 1])
    _, first, node = np.unique(ids[ends], return_index=True, return_inverse=True)
    # At a barrier each segment gets a node of its own, so that nothing passes.
    barred = np.flatnonzero(np.isin(ids[ends], barriers))
    node[barred] = len(first) + np.arange(len(barred))
    nodes = to_vectors(degrees[ends[np.concatenate([first, barred])]])
    way = np.array(kinds, np.intp)[road[rows]]
    return Roads(nodes, node[: len(rows)], node[len(rows) :], way, ways)
