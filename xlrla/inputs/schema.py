"""The input tables, declared once: the reader, the template and the docs all read this.

In `Problem.tables`, a table of columns has those that are required or were filled in, with NaN or
"" for a blank. A matrix has the customers as its index, the depots as its columns, and CLOSED
where a lane is closed.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from xlrla.inputs.tables.labels import key
from xlrla.model.plan import NORMAL
from xlrla.model.settings import Settings

FORMAT_NAME = "XlrlaFormat"  # A defined name: a constant such as =1, or a cell that holds it.
FORMAT_VERSION = 2
CLOSED = "x"
STOCK = "stock"  # In a plan file, the scenario of rows that give a depot's stock.
RESERVED_IDS = (NORMAL, STOCK)

ColumnKind = Literal["id", "text", "number", "probability", "degrees", "choice", "switch", "line"]


@dataclass(frozen=True)
class Column:
    """`least` and `most` bound the kinds that are numbers. The first choice is the default."""

    name: str
    kind: ColumnKind
    meaning: str
    unit: str = ""  # May hold {amount}, {money} and {risk}.
    required: bool = True
    least: float = 0.0
    most: float = math.inf
    choices: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()  # Other headings that are read as this column.
    may_be_blank: bool = False  # Whether a required column may have blank cells.
    closable: bool = False  # Whether CLOSED may stand for a number.
    instead: str = ""  # The proper way to say what a blank, a word or a huge number may mean.
    added: bool = False  # Whether format 2 added it, so that a user's own may have its name.

    @property
    def words(self) -> str:
        return "ID" if self.name == "id" else self.name.replace("_", " ").capitalize()

    @property
    def numeric(self) -> bool:
        return self.kind in ("number", "probability", "degrees")

    @property
    def is_whole_figure(self) -> bool:
        """Whether it is an amount or a rent, as against a rate for each unit."""
        return self.unit in ("{amount}", "{money} per round")

    def unit_label(self, settings: Settings) -> str:
        labels = self.unit.format(
            amount=settings.amount_unit or "unit",
            money=settings.money_unit,
            risk=settings.risk_unit,
        )
        return labels.strip()

    def heading(self, settings: Settings) -> str:
        """As the template shows it: "Minimum demand (t)"."""
        unit = self.unit_label(settings)
        return f"{self.words} ({unit})" if unit else self.words


@dataclass(frozen=True)
class Table:
    """A table of `columns`, or a matrix of customers by depots in which each cell is an `entry`."""

    name: str  # Of the named range, the Excel table or the sheet.
    file: str
    meaning: str
    columns: tuple[Column, ...] = ()
    entry: Column | None = None
    product: str | None = None  # The column that FACTORS may stand in for.
    whole: bool = True  # Whether every column is meant as input, so that skipping one is news.

    @cached_property
    def spellings(self) -> list[tuple[str, str]]:
        """Each column's name with each heading that it may have, its own name first."""
        return [(c.name, key(text)) for c in self.columns for text in (c.name, *c.aliases)]

    @property
    def least_width(self) -> int:
        """How many values a row of data has, at the least."""
        return sum(column.required for column in self.columns)

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)


def _each(headings: str) -> tuple[str, ...]:
    return tuple(headings.split(", "))


def _optional(column: Column) -> Column:
    return replace(column, required=False)


def _added(column: Column) -> Column:
    """Such a column goes last, so that a formula or a macro finds the others where they were."""
    return replace(column, required=False, added=True)


def _id(site: str) -> Column:
    aliases = (site, f"{site} id", "code", f"{site} code")
    return Column("id", "id", f"A short label that no other {site} has.", aliases=aliases)


def _degrees(name: str, meaning: str, most: float, *aliases: str) -> Column:
    return Column(name, "degrees", meaning, required=False, least=-most, most=most, aliases=aliases)


def _probability(name: str, meaning: str, *aliases: str) -> Column:
    return Column(name, "probability", meaning, most=1.0, aliases=aliases)


def _factors(risk: str) -> tuple[Column, ...]:
    instead = f"Instead of {risk}, with the other two factors:"
    factors = (
        _probability("accident_probability", f"{instead} the chance of an accident per unit."),
        Column("affected_area", "number", f"{instead} the area that an accident reaches."),
        Column("population_density", "number", f"{instead} the people per unit of that area."),
    )
    return tuple(map(_optional, factors))


FACTORS = tuple(column.name for column in _factors(""))  # Their product is a unit risk.

_MONEY_EACH, _RISK_EACH = "{money} per {amount}", "{risk} per {amount}"
_NO_OWN_LIMIT = "If it has no limit of its own, leave it blank."
_NO_ROAD = "If the road cannot be used, delete its row. 0 would draw routes onto it."
_STARTS = _each("origin, origin id, from id, source, source id, src, von, origine, origen, 起点")
_ENDS = _each("destination, destination id, to id, target, target id, dst, nach, destino, 终点")
_NAME = _optional(Column("name", "text", "A longer name, for the results."))
_LOCATION = (
    _degrees("latitude", "Decimal degrees north, for maps and estimated lanes.", 90, "lat"),
    _degrees("longitude", "Decimal degrees east.", 180, "lon", "lng", "long"),
    _optional(Column("node", "id", "With roads: the node at which it stands.")),
)
_COST = Column("cost", "number", "The cost of carrying one unit.", _MONEY_EACH, closable=True)
_RISK = Column("risk", "number", "The risk of carrying one unit.", _RISK_EACH, closable=True)

DEPOTS = Table(
    "Depots",
    "depots.csv",
    "The depots that could be rented, one to a row.",
    (
        _id("depot"),
        _NAME,
        Column(
            "capacity",
            "number",
            "The most that it can hold.",
            "{amount}",
            instead="For no limit, type the total demand, or more.",
        ),
        Column(
            "rental_cost",
            "number",
            "The rent for one delivery round: a yearly rent divided by the rounds in a year.",
            "{money} per round",
            aliases=("rent", "rental"),
            instead="If it must not be rented, give it the status cannot. Only a free one is 0.",
        ),
        _probability("disruption_probability", "The chance that it fails in a round, such as 3%."),
        Column("inventory_risk", "number", "The risk of holding one unit.", _RISK_EACH),
        Column("inventory_cost", "number", "The cost of holding one unit.", _MONEY_EACH),
        Column(
            "status",
            "choice",
            "Whether it may, must or cannot be rented. Blank is may.",
            required=False,
            choices=("may", "must", "cannot"),
        ),
        *_LOCATION,
        *_factors("inventory risk"),
        _added(
            Column(
                "option_of",
                "id",
                "If it is one of several ways to use a site, such as a small or a large tank: "
                "the site's label. Of the rows that share a label, at most one is rented.",
            )
        ),
    ),
    product="inventory_risk",
)
CUSTOMERS = Table(
    "Customers",
    "customers.csv",
    "The customers, one to a row.",
    (
        _id("customer"),
        _NAME,
        Column(
            "demand",
            "number",
            "What it gets in a normal round.",
            "{amount}",
            aliases=("regular demand",),
        ),
        Column(
            "minimum_demand",
            "number",
            "The least that it must get when a depot fails.",
            "{amount}",
            aliases=("min demand",),
        ),
        Column(
            "shortage_penalty",
            "number",
            "The cost of each unit that it goes without.",
            _MONEY_EACH,
            aliases=("penalty",),
            instead="If it must never be cut, make its minimum its demand. 0 makes a cut free.",
        ),
        *_LOCATION,
        _added(
            Column(
                "shortage_risk",
                "number",
                "The risk of each unit that it goes without, such as that of an emergency haul. "
                "Blank is 0.",
                _RISK_EACH,
            )
        ),
        _added(
            Column(
                "max_distance",
                "number",
                "The longest lane that may supply it in a normal round. Blank is the setting.",
                instead=_NO_OWN_LIMIT,
            )
        ),
        _added(
            Column(
                "max_outage_distance",
                "number",
                "The longest lane that may supply it in an outage. Blank is the setting.",
                instead=_NO_OWN_LIMIT,
            )
        ),
    ),
)
TRANSPORT_COST = Table(
    "TransportCost",
    "transport_cost.csv",
    f"The cost of carrying one unit from each depot to each customer. {CLOSED} closes a lane.",
    entry=_COST,
)
TRANSPORT_RISK = Table(
    "TransportRisk",
    "transport_risk.csv",
    f"The risk of carrying one unit from each depot to each customer. {CLOSED} closes a lane.",
    entry=_RISK,
)
LANES = Table(
    "Lanes",
    "lanes.csv",
    "Instead of the matrices: one row for each open lane. A pair that is missing is closed.",
    (
        Column(
            "depot",
            "id",
            "The depot's id, or a site's label for all its options.",
            aliases=(
                *_each("depot id, from, from depot, ship from, warehouse, facility, facility id"),
                *_STARTS,
                *_each(
                    "input id, origin name, orig, from name, source name, from site, start, quelle"
                ),
            ),
        ),
        Column(
            "customer",
            "id",
            "The customer's id.",
            aliases=(
                *_each("customer id, to, to customer, ship to"),
                *_ENDS,
                *_each(
                    "dest, dest id, incident id, destination name, to name, target name, to site"
                ),
                *_each("end, sink, ziel"),
            ),
        ),
        replace(_COST, aliases=("transport cost", "unit cost", "total cost")),
        replace(_RISK, aliases=("transport risk", "unit risk", "total risk")),
        *_factors("risk"),
        _added(
            Column(
                "distance",
                "number",
                "The lane's length, in the unit of the distance limits.",
                instead="If it is not known, leave it blank.",
                aliases=("length", "total distance", "total kilometers", "total miles"),
                closable=True,
            )
        ),
        _added(
            Column(
                "route",
                "line",
                "For maps, the line that it follows: LINESTRING (longitude latitude, ...).",
                aliases=("geometry", "wkt"),
            )
        ),
    ),
    product="risk",
)
ROADS = Table(
    "Roads",
    "roads.csv",
    "Instead of the matrices: a road network. Each lane takes the route of least risk.",
    (
        Column(
            "from",
            "id",
            "The node at one end.",
            aliases=(*_each("from node, start node, start, u, from node id, fnode"), *_STARTS),
        ),
        Column(
            "to",
            "id",
            "The node at the other end.",
            aliases=(*_each("to node, end node, end, v, to node id, tnode"), *_ENDS),
        ),
        Column(
            "length",
            "number",
            "In the unit that the setting cost_per_distance uses.",
            aliases=("arc length", "distance"),
            instead=_NO_ROAD,
        ),
        Column(
            "accident_probability",
            "probability",
            "The chance of an accident on one trip along the whole road.",
            most=1.0,
            aliases=("accident probabilities", "acc prob"),
            instead=_NO_ROAD,
        ),
        Column(
            "consequence",
            "number",
            "The people whom an accident here would affect.",
            "{risk}",
            aliases=("accident consequence", "accident consequences", "lambda neighborhood"),
            instead=_NO_ROAD,
        ),
        _optional(Column("closed", "switch", "Yes if closed to hazardous goods. Blank is no.")),
        _optional(
            Column(
                "one_way",
                "switch",
                "Yes if it runs only from 'from' to 'to', -1 if only the other way. Blank is no.",
            )
        ),
    ),
)
SHARED_OUTAGES = Table(
    "SharedOutages",
    "shared_outages.csv",
    "Optional. Events that take out several depots at once, such as a flood, one to a row.",
    (
        Column(
            "id",
            "id",
            "A short label that no depot and no other event has.",
            aliases=("event", "event id", "outage"),
        ),
        _probability("probability", "The chance that it happens in a round, such as 0.5%."),
        Column(
            "depots",
            "text",
            "The ids of the depots that it takes out, with ; or , between them. "
            "A site's label stands for all its options.",
        ),
    ),
)
SETTINGS_TABLE = Table(
    "Settings",
    "settings.csv",
    "Optional. A setting that is missing or blank has its default.",
    (
        Column("setting", "id", "The setting's name.", aliases=("parameter", "name", "key")),
        Column("value", "text", "Its value.", may_be_blank=True),
    ),
    whole=False,
)

LANE_TABLES = (TRANSPORT_COST, TRANSPORT_RISK, LANES, ROADS)
TABLES: dict[str, Table] = {
    table.name: table for table in (DEPOTS, CUSTOMERS, *LANE_TABLES, SHARED_OUTAGES, SETTINGS_TABLE)
}

PLAN = Table(
    "Plan",
    "plan.csv",
    "A plan to evaluate: one row for each delivery in each scenario.",
    (
        Column(
            "scenario",
            "id",
            f"`{NORMAL}`, the id of the failed depot or shared outage, "
            f"or `{STOCK}` for a row that rents a depot.",
            required=False,
            aliases=("failed depot", "outage"),
        ),
        Column("customer", "id", f"The customer's id. Blank in a `{STOCK}` row.", required=False),
        Column("depot", "id", "The depot that delivers, or that is rented.", may_be_blank=True),
        Column(
            "amount",
            "number",
            f"What is delivered or stocked. Blank in a `{NORMAL}` row is the whole demand.",
            "{amount}",
            required=False,
            aliases=("stock", "quantity"),
        ),
    ),
)


def _result_table(name: str, *needed: str) -> Table:
    """A result sheet's table is a plan file with some of the columns, and others to read past."""
    columns = tuple(
        replace(column, required=True, may_be_blank=True)
        for column in PLAN.columns
        if column.name in needed
    )
    return Table(name, "", "", columns, whole=False)


RESULT_TABLES = (
    _result_table("XlrlaStock", "depot", "amount"),
    _result_table("XlrlaAllocation", "customer", "depot", "amount"),
    _result_table("XlrlaContingency", "scenario", "customer", "depot", "amount"),
)
