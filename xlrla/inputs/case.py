"""From the regions that hold the tables to a Problem: the one path that every source takes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from xlrla.inputs import limits
from xlrla.inputs.checks.consistency import check_amounts, check_probabilities, check_settings
from xlrla.inputs.checks.warnings import doubts_of_settings, doubts_of_tables, newly_read
from xlrla.inputs.depot_names import DepotNames
from xlrla.inputs.findings import Findings
from xlrla.inputs.lanes.derived import SETTINGS_USED, derive_lanes, require_rates
from xlrla.inputs.lanes.lengths import limit_in_force, with_lengths, without_estimates
from xlrla.inputs.lanes.reading import read_lanes
from xlrla.inputs.schema import (
    CUSTOMERS,
    DEPOTS,
    LANE_TABLES,
    SETTINGS_TABLE,
    SHARED_OUTAGES,
    Table,
)
from xlrla.inputs.settings import Chosen
from xlrla.inputs.shared_outages import make_shared_outages
from xlrla.inputs.sites import make_customers, make_depots
from xlrla.inputs.tables.cells import Region
from xlrla.inputs.tables.namesakes import is_namesake
from xlrla.inputs.tables.records import Records, read_records
from xlrla.model.errors import Fault
from xlrla.model.outages import Outages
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
    format: float | None = None  # The version that a workbook says it has.

    def fail(self, table: str, *faults: Fault) -> None:
        self.findings.faults += faults
        self.broken.add(table)

    def drop_namesake(self, table: Table) -> None:
        """Leave out a sheet or file that has the table's name, but holds something else."""
        region = self.regions.get(table.name)
        if region and is_namesake(region, table, self.findings):
            del self.regions[table.name]


def build(source: Source, name: str, overrides: Mapping[str, Any]) -> Problem:
    findings = source.findings
    chosen = Chosen()
    if SETTINGS_TABLE.name in source.regions:
        chosen.read_table(source.regions[SETTINGS_TABLE.name], findings)
    chosen.override(overrides, findings)
    check_settings(chosen, findings)

    event_rows = None
    if depot_rows := _read_sites(source, DEPOTS):
        depots = make_depots(depot_rows, findings)
        if SHARED_OUTAGES.name in source.regions:
            event_rows = read_records(source.regions[SHARED_OUTAGES.name], SHARED_OUTAGES, findings)
        shared = make_shared_outages(event_rows, depots, findings) if event_rows else Outages()
        place = depot_rows.place("disruption_probability")
        check_probabilities(depots, shared, chosen, place, findings)
    if customer_rows := _read_sites(source, CUSTOMERS):
        customers = make_customers(customer_rows, findings)
        check_amounts(customers, chosen, customer_rows.place, findings)
    if depot_rows and customer_rows:
        limits.LANES.check(len(depot_rows) * len(customer_rows), customer_rows.grid.whole)
    names = DepotNames(depots) if depot_rows else None
    given = read_lanes(source.regions, depot_rows, names, customer_rows, chosen, findings)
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
        **({SHARED_OUTAGES.name: event_rows.frame()} if event_rows else {}),
    }
    problem = Problem(
        depots=depots,
        customers=customers,
        lanes=given.lanes or derive_lanes(depots, customers, tables, chosen.settings),
        shared_outages=shared,
        settings=chosen.settings,
        name=name,
        tables=tables,
    )
    limit = limit_in_force(problem)
    if limit:
        findings.faults += given.length_faults
        findings.raise_faults()
        problem = with_lengths(
            problem, chosen.places.get(limit, customer_rows.place(limit)), findings
        )
        findings.raise_faults()
    for fault in given.length_faults[:1]:
        findings.warn(f"{fault.message} Only a distance limit would need it.", fault.place)
    if source.format == 1:
        findings.warnings += newly_read(problem, depot_rows, customer_rows, event_rows)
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
    depots, customers, lanes = problem.depots, problem.customers, without_estimates(problem)
    check_settings(chosen, findings)
    check_probabilities(depots, problem.shared_outages, chosen, None, findings)
    check_amounts(customers, chosen, lambda *_: None, findings)
    used = SETTINGS_USED.get(lanes.origin, ())
    if any(getattr(chosen.settings, name) != getattr(problem.settings, name) for name in used):
        require_rates(lanes.origin, chosen, findings)
        lanes = derive_lanes(depots, customers, problem.tables, chosen.settings)
    changed = replace(problem, settings=chosen.settings, lanes=lanes)
    changed = with_lengths(changed, chosen.places.get(limit_in_force(changed) or ""), findings)
    findings.raise_faults()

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
