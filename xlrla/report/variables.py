"""What a template sees. Users' templates rely on these names, so none is ever removed.

All is plain data: the sandbox would let a template call a DataFrame's or an array's methods,
and some of those write files.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from markupsafe import Markup


@dataclass(frozen=True)
class Figure:
    kind: str
    title: str
    svg: Markup
    legend: tuple[tuple[str, str], ...] = ()
    note: str = ""


@dataclass(frozen=True)
class Table:
    title: str
    headings: tuple[str, ...]
    numeric: tuple[bool, ...]
    rows: tuple[tuple[str, ...], ...]
    note: str = ""


@dataclass(frozen=True)
class Site:
    id: str
    name: str


@dataclass(frozen=True)
class Depot(Site):
    colour: str
    marker: str
    stock: float
    reserve: float
    capacity: float
    customers: int
    rental_cost: float
    inventory_risk: float


@dataclass(frozen=True)
class Delivery:
    customer: Site
    amount: float
    usual_amount: float
    usual_depot: str
    moved: bool
    shortage: float
    changed: bool


@dataclass(frozen=True)
class Dispatch:
    depot: Depot
    amount: float
    deliveries: tuple[Delivery, ...]
    dropped: tuple[Site, ...]


@dataclass(frozen=True)
class Scenario:
    failed: Depot | None
    probability: float
    transport_risk: float
    transport_cost: float
    shortage: float
    penalty: float
    moved: int
    cut: int
    dispatches: tuple[Dispatch, ...]
    unserved: tuple[Delivery, ...]
    figure: Figure


@dataclass(frozen=True)
class Plan:
    risk: float
    cost: float
    expected_shortage: float
    risk_parts: Mapping[str, float]
    cost_parts: Mapping[str, float]
    risk_chart: Figure
    cost_chart: Figure
    depots: tuple[Depot, ...]
    normal: Scenario
    outages: tuple[Scenario, ...]
    worst_outage: Scenario | None
    breaches: tuple[str, ...]
    lanes: tuple[Table, ...]


@dataclass(frozen=True)
class Study:
    title: str
    question: str
    findings: tuple[str, ...]
    complete: bool
    charts: tuple[Figure, ...]
    tables: tuple[Table, ...]


@dataclass(frozen=True)
class Case:
    name: str
    depots: int
    customers: int
    demand: float
    lanes: str
    fingerprint: str
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Report:
    title: str
    company: str
    logo: str | None
    date: str
    version: str
    case: Case
    settings: Mapping[str, str | float | None]
    settings_table: Table
    status: str
    verdict: str
    budget: float | None
    minimum_cost: float | None
    bound: float | None
    gap: float | None
    notes: tuple[str, ...]
    cause: str | None
    remedies: tuple[str, ...]
    plan: Plan | None
    studies: tuple[Study, ...]
