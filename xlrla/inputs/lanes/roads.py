"""Lanes from a road network: each takes the route of least risk, and of those the shortest."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from xlrla.model.problem import Flags, Floats

Nodes = NDArray[np.int32]
ARROW = " > "


def route_lanes(
    roads: pd.DataFrame, depot_nodes: Sequence[str], customer_nodes: Sequence[str]
) -> tuple[Floats, Floats, list[list[str]]]:
    """The length, the risk of one trip and the route, by [depot, customer]; inf for no route."""
    network = _Network(roads)
    ends = network.nodes.get_indexer(list(customer_nodes))
    starts = network.nodes.get_indexer(list(depot_nodes)).tolist()
    found = {start: network.routes(start, ends) for start in set(starts)}
    lengths, risks, routes = zip(*(found[start] for start in starts), strict=True)
    return np.array(lengths), np.array(risks), list(routes)


class _Network:
    def __init__(self, roads: pd.DataFrame) -> None:
        codes, self.nodes = pd.factorize(pd.concat([roads["from"], roads["to"]]))
        self.names = self.nodes.tolist()
        start, end = codes.astype(np.int32).reshape(2, -1)
        is_open = ~_marked(roads, "closed")
        forth, back = np.flatnonzero(is_open), np.flatnonzero(is_open & ~_marked(roads, "one_way"))
        road = np.concatenate([forth, back])
        tail = np.concatenate([start[forth], end[back]])
        head = np.concatenate([end[forth], start[back]])
        risk = (roads["accident_probability"] * roads["consequence"]).to_numpy()[road]
        length = roads["length"].to_numpy()[road]

        # A sparse matrix would add parallel roads together, so only the best of them is kept.
        order = np.lexsort((length, risk, head, tail))
        best = np.ones(len(order), bool)
        best[1:] = (np.diff(tail[order]) != 0) | (np.diff(head[order]) != 0)
        arcs = order[best]
        self.tail, self.head, self.risk, self.length = (a[arcs] for a in (tail, head, risk, length))
        self.by_risk = self.graph(self.risk, np.ones(len(arcs), bool))

    def graph(self, weights: Floats, kept: Flags) -> csr_array:
        """Built from its parts, a weight of 0 stays an arc."""
        count = len(self.nodes)
        offsets = np.searchsorted(self.tail[kept], np.arange(count + 1)).astype(np.int32)
        return csr_array((weights[kept], self.head[kept], offsets), shape=(count, count))

    def routes(self, start: int, ends: Nodes) -> tuple[Floats, Floats, list[str]]:
        risk = dijkstra(self.by_risk, indices=start)
        safest = risk[self.tail] + self.risk <= risk[self.head] * (1 + 1e-13)
        length, before = dijkstra(
            self.graph(self.length, safest), indices=start, return_predecessors=True
        )
        # Nearest first, so that a walk back can stop at a route that is already written.
        written, previous = {start: self.names[start]}, before.tolist()
        reached = ends[np.isfinite(length[ends])]
        for end in reached[np.argsort(length[reached])].tolist():
            node, walk = end, []
            while node not in written:
                walk.append(self.names[node])
                node = previous[node]
            written[end] = ARROW.join([written[node], *reversed(walk)])
        return length[ends], risk[ends], [written.get(end, "") for end in ends.tolist()]


def _marked(roads: pd.DataFrame, column: str) -> Flags:
    return (roads[column] == "yes").to_numpy() if column in roads else np.zeros(len(roads), bool)
