"""From the regions that hold the tables to a Problem: the one path that every source takes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from xlrla.inputs import limits
from xlrla.inputs.checks.consistency import check_amounts, check_probabilities, check_settings
from xlrla.inputs.checks.warnings import doubts_of_settings, doubts_of_tables
from xlrla.inputs.findings import Findings
from xlrla.inputs.lanes.derived import SETTINGS_USED, derive_lanes, require_rates
from xlrla.inputs.lanes.reading import read_lanes
from xlrla.inputs.schema import CUSTOMERS, DEPOTS, LANE_TABLES, SETTINGS_TABLE, Table
from xlrla.inputs.settings import Chosen
from xlrla.inputs.sites import make_customers, make_depots
from xlrla.inputs.tables.cells import Region
from xlrla.inputs.tables.records import Records, read_records
from xlrla.model.errors import Fault
from xlrla.model.problem import Problem

_NO_LANES = (
    "The case has no lanes. Fill in TransportCost and TransportRisk, or Lanes, or Roads. For a "
    "first look, give coordinates and the settings cost_per_distance and risk_per_distance."
)


@dataclass
class Source:
    """The tables that a workbook, a folder or a caller has, by name."""

    regions: dict[str, Region] = field(default_factory=dict)
    findings: Findings = field(default_factory=Findings)
    broken: set[str] = field(default_factory=set)  # Tables whose absence is already a fault.
    lost: dict[str, Fault] = field(default_factory=dict)  # Faults only if the table is needed.
    remedy: str = "Add it."  # For a missing table. May hold {name} and {file}.

    def fail(self, table: str, *faults: Fault) -> None:
        self.findings.faults += faults
        self.broken.add(table)


def build(source: Source, name: str, overrides: Mapping[str, Any]) -> Problem:
    findings = source.findings
    chosen = Chosen()
    if SETTINGS_TABLE.name in source.regions:
        chosen.read_table(source.regions[SETTINGS_TABLE.name], findings)
    chosen.override(overrides, findings)
    check_settings(chosen, findings)

    if depot_rows := _read_sites(source, DEPOTS):
        depots = make_depots(depot_rows, findings)
        check_probabilities(depots, chosen, depot_rows.place("disruption_probability"), findings)
    if customer_rows := _read_sites(source, CUSTOMERS):
        customers = make_customers(customer_rows, findings)
        check_amounts(customers, chosen, customer_rows.place, findings)
    if depot_rows and customer_rows:
        limits.LANES.check(len(depot_rows) * len(customer_rows), customer_rows.grid.whole)
    given = read_lanes(source.regions, depot_rows, customer_rows, chosen, findings)
    if given is None and not source.broken & {table.name for table in LANE_TABLES}:
        findings.fault(_NO_LANES)
    if given is None or given.lacks_matrix:
        findings.faults += source.lost.values()
    findings.raise_faults()
    assert depot_rows and customer_rows and given

    tables = {
        DEPOTS.name: depot_rows.frame(),
        CUSTOMERS.name: customer_rows.frame(),
        **given.tables,
    }
    problem = Problem(
        depots=depots,
        customers=customers,
        lanes=given.lanes or derive_lanes(depots, customers, tables, chosen.settings),
        settings=chosen.settings,
        name=name,
        tables=tables,
    )
    doubts = (*doubts_of_tables(problem, depot_rows, customer_rows), *doubts_of_settings(problem))
    return replace(problem, warnings=(*findings.warnings, *doubts))


def with_settings(problem: Problem, **settings: Any) -> Problem:
    """The same case under other settings, given as values or as text such as "10%".

    None leaves a setting alone, and "none" clears one. A margin wins over a stored budget.
    """
    findings, chosen = Findings(), Chosen(problem.settings)
    chosen.override(settings, findings)
    if chosen.settings == problem.settings and not findings.faults:
        return problem
    depots, customers, lanes = problem.depots, problem.customers, problem.lanes
    check_settings(chosen, findings)
    check_probabilities(depots, chosen, None, findings)
    check_amounts(customers, chosen, lambda *_: None, findings)
    used = SETTINGS_USED.get(lanes.origin, ())
    if any(getattr(chosen.settings, name) != getattr(problem.settings, name) for name in used):
        require_rates(lanes.origin, chosen, findings)
        lanes = derive_lanes(depots, customers, problem.tables, chosen.settings)
    findings.raise_faults()

    changed = replace(problem, settings=chosen.settings, lanes=lanes)
    stale = set(doubts_of_settings(problem))
    kept = [warning for warning in problem.warnings if warning not in stale]
    return replace(changed, warnings=(*kept, *findings.warnings, *doubts_of_settings(changed)))


def _read_sites(source: Source, table: Table) -> Records | None:
    findings, region = source.findings, source.regions.get(table.name)
    if region is None:
        if table.name not in source.broken:
            remedy = source.remedy.format(name=table.name, file=table.file)
            findings.fault(f"The table {table.name} is missing. {remedy}")
        return None
    faults = len(findings.faults)
    records = read_records(region, table, findings)
    if not records and len(findings.faults) == faults:
        place = region.grid.whole if records is None else records.place("id")
        findings.fault(f"{table.name} has no rows. Type them under its header.", place)
    return records
