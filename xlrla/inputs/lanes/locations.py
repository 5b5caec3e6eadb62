"""Derived lanes need to know where each site is: at a node of the roads, or at coordinates."""

from xlrla.inputs.findings import Findings
from xlrla.inputs.tables.cells import is_blank
from xlrla.inputs.tables.labels import Ids, loosely, quoted
from xlrla.inputs.tables.records import Records
from xlrla.model.errors import Fault
from xlrla.model.wording import listing


def place_on_roads(roads: Records, depots: Records, customers: Records, findings: Findings) -> None:
    """Leaves each site's node as the roads spell it."""
    if roads.has("from") and roads.has("to"):
        nodes = Ids(list(dict.fromkeys(roads["from"] + roads["to"])))
        _doubt_twins(roads, nodes, findings)
        for sites in (depots, customers):
            _place_at_nodes(sites, nodes, findings)


def _doubt_twins(roads: Records, nodes: Ids, findings: Findings) -> None:
    """Hub in one row and hub in the next would cut the network in two."""
    twins = [own for own in nodes.exact if nodes.folded[loosely(own)] < 0]
    if twins:
        message = (
            f"The nodes {listing(map(quoted, sorted(twins, key=loosely)))} were read as different "
            "ones. If they are the same, write them alike."
        )
        column = "from" if twins[-1] in roads["from"] else "to"
        findings.warn(message, roads.place(column, roads[column].index(twins[-1])))


def _place_at_nodes(sites: Records, nodes: Ids, findings: Findings) -> None:
    if not any(sites["node"]) and all(own in nodes.exact for own in sites["id"]):
        sites.values["node"] = sites["id"]
        message = f"{sites.table.name} gives no nodes, so each id was taken as its node."
        findings.warn(message, sites.place("node"))
    elif not sites.has("node"):
        message = f"With Roads, {sites.table.name} needs the column node: where each one stands."
        findings.fault(message, sites.place("node"))
    else:
        findings.fault_each(
            (n for n, cell in enumerate(sites.cells("node")) if is_blank(cell)),
            lambda n: Fault(
                f"Node is blank. Type the node of Roads at which {quoted(sites['id'][n])} stands.",
                sites.place("node", n),
            ),
        )
        found = sites.positions("node", nodes, "Roads", findings)
        sites.values["node"] = [nodes.ids[at] if at >= 0 else "" for at in found]


def require_coordinates(sites: Records, why: str, findings: Findings) -> None:
    for column in ("latitude", "longitude"):
        if not sites.has(column):
            message = f"{why}, but {sites.table.name} has no column {column}. Add it."
            findings.fault(message, sites.place(column))
    findings.fault_each(
        (
            (column, n)
            for column in filter(sites.has, ("latitude", "longitude"))
            for n, cell in enumerate(sites.cells(column))
            if is_blank(cell)
        ),
        lambda at: Fault(f"{why}, but this {at[0]} is blank. Fill it in.", sites.place(*at)),
    )
