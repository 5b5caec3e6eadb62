"""Which of the four ways a case gives its lanes in, read and checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from xlrla.inputs.findings import Findings
from xlrla.inputs.lanes.derived import require_rates
from xlrla.inputs.lanes.locations import place_on_roads, require_coordinates
from xlrla.inputs.schema import CLOSED, LANES, ROADS, TRANSPORT_COST, TRANSPORT_RISK
from xlrla.inputs.settings import Chosen
from xlrla.inputs.tables.cells import Region
from xlrla.inputs.tables.labels import Ids
from xlrla.inputs.tables.matrices import is_filled, read_matrix
from xlrla.inputs.tables.numbers import is_closed
from xlrla.inputs.tables.records import Records, read_records
from xlrla.model.problem import Lanes
from xlrla.model.wording import listing

MATRICES = (TRANSPORT_COST, TRANSPORT_RISK)


@dataclass
class GivenLanes:
    """`lanes` is None where they are still to be derived, or after a fault."""

    lanes: Lanes | None = None
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    lacks_matrix: bool = False


def read_lanes(
    regions: Mapping[str, Region],
    depots: Records | None,
    customers: Records | None,
    chosen: Chosen,
    findings: Findings,
) -> GivenLanes | None:
    """None where the case gives no lanes in any way."""
    is_depot = set(filter(None, depots["id"] if depots else ())).__contains__
    listed, roads = (
        read_records(regions[table.name], table, findings, known=known)
        if table.name in regions
        else None
        for table, known in ((LANES, is_depot), (ROADS, None))
    )
    filled = [t.name for t in MATRICES if t.name in regions and is_filled(regions[t.name])]
    ways = filled[:1] + [records.table.name for records in (listed, roads) if records]
    if ways[1:]:
        message = (
            f"Lanes are given in {listing(ways)}, which may disagree. "
            "Keep one, and clear the rows of the rest."
        )
        findings.fault(message, regions[ways[1]].grid.whole)
    settings = chosen.settings
    if not ways and settings.cost_per_distance is None and settings.risk_per_distance is None:
        return None
    if not depots or not customers or not (depots.has("id") and customers.has("id")):
        return GivenLanes()
    if filled:
        return _from_matrices(regions, filled, Ids(depots["id"]), Ids(customers["id"]), findings)
    if listed:
        return _from_list(listed, Ids(depots["id"]), Ids(customers["id"]), findings)
    require_rates("roads" if roads else "coordinates", chosen, findings)
    if roads:
        place_on_roads(roads, depots, customers, findings)
        return GivenLanes(tables={ROADS.name: roads.frame()})
    for sites in (depots, customers):
        require_coordinates(sites, findings)
    return GivenLanes()


def _from_matrices(
    regions: Mapping[str, Region],
    filled: list[str],
    depots: Ids,
    customers: Ids,
    findings: Findings,
) -> GivenLanes:
    matrices = []
    for table in MATRICES:
        if table.name in filled:
            matrices.append(read_matrix(regions[table.name], table, depots, customers, findings))
        else:
            region = regions.get(table.name)
            state = "is empty" if region else f"({table.file} in a folder) is missing"
            message = f"{table.name} {state}, and {filled[0]} needs it. Give both matrices."
            findings.fault(message, region.grid.whole if region else None)
            matrices.append(None)
    cost, risk = matrices
    if cost is None or risk is None:
        return GivenLanes(lacks_matrix=len(filled) == 1)
    is_open = ~(cost.closed | risk.closed)
    tables = {}
    for table, matrix in zip(MATRICES, (cost, risk), strict=True):
        values = matrix.values
        if matrix.closed.any():
            values = np.where(matrix.closed, np.array(CLOSED, object), values.astype(object))
        index = pd.Index(customers.ids, name="customer")
        tables[table.name] = pd.DataFrame(values.T, index=index, columns=list(depots.ids))
    costs, risks = (np.where(is_open, matrix.values, 0.0) for matrix in (cost, risk))
    return GivenLanes(Lanes(cost=costs, risk=risks, is_open=is_open), tables)


def _from_list(records: Records, depots: Ids, customers: Ids, findings: Findings) -> GivenLanes:
    i = np.array(records.positions("depot", depots, "Depots", findings))
    j = np.array(records.positions("customer", customers, "Customers", findings))
    known = (i >= 0) & (j >= 0)
    pairs = np.where(known, (i * len(customers.ids) + j).astype(object), np.array(None))
    records.refuse_repeats("customer", pairs, "This depot's lane to", findings)
    closed = [list(map(is_closed, records.cells(column))) for column in ("cost", "risk")]
    kept = known & ~np.any(closed, axis=0)
    i, j = i[kept], j[kept]
    cost, risk = np.zeros((2, len(depots.ids), len(customers.ids)))
    is_open = np.zeros(cost.shape, bool)
    cost[i, j], risk[i, j], is_open[i, j] = records["cost"][kept], records.risk()[kept], True
    table = records.frame()[kept].reset_index(drop=True)
    lanes = Lanes(cost=cost, risk=risk, is_open=is_open, origin="lanes")
    return GivenLanes(lanes, {LANES.name: table})
