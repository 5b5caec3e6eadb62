"""From the regions that hold the tables to a Problem: the one path that every source takes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from xlrla.inputs import limits
from xlrla.inputs.checks.consistency import (
    check_amounts,
    check_probabilities,
    check_settings,
    choose_step,
)
from xlrla.inputs.checks.warnings import (
    coordinate_warnings,
    newly_read,
    override_warnings,
    setting_warnings,
    table_warnings,
)
from xlrla.inputs.depot_names import DepotNames
from xlrla.inputs.findings import Findings
from xlrla.inputs.lanes.derived import SETTINGS_USED, derive_lanes, require_rates
from xlrla.inputs.lanes.lengths import limit_in_force, with_lengths, without_estimates
from xlrla.inputs.lanes.locations import require_coordinates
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
from xlrla.inputs.tables.matrices import is_filled
from xlrla.inputs.tables.namesakes import is_namesake
from xlrla.inputs.tables.records import Records, read_records
from xlrla.model.errors import Fault
from xlrla.model.outages import Outages
from xlrla.model.problem import Customers, Depots, Lanes, Problem
from xlrla.model.wording import listing

_NO_LANES = (
    "The case has no lanes. Fill in TransportCost and TransportRisk, or Lanes, or Roads. For a "
    "first look, give coordinates and the settings cost_per_distance and risk_per_distance."
)
_DEPOTS_FOR_A_MAP = replace(
    DEPOTS,
    columns=tuple(
        replace(column, required=False) if column.name == DEPOTS.product else column
        for column in DEPOTS.columns
    ),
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


@dataclass
class _Sites:
    """All of a case but its lanes. A part is None where its table could not be read."""

    chosen: Chosen
    depot_rows: Records | None = None
    customer_rows: Records | None = None
    event_rows: Records | None = None
    depots: Depots | None = None
    customers: Customers | None = None
    shared_outages: Outages = field(default_factory=Outages)

    def tables(self) -> dict[str, pd.DataFrame]:
        read = (self.depot_rows, self.customer_rows, self.event_rows)
        return {records.table.name: records.frame() for records in read if records}


def build(source: Source, name: str, overrides: Mapping[str, Any]) -> Problem:
    findings, sites = source.findings, _read_sites(source, overrides, DEPOTS)
    chosen, depot_rows, customer_rows = sites.chosen, sites.depot_rows, sites.customer_rows
    names = DepotNames(sites.depots) if sites.depots else None
    given = read_lanes(source.regions, depot_rows, names, customer_rows, chosen, findings)
    if given is None and not source.broken & {table.name for table in LANE_TABLES}:
        findings.fault(_NO_LANES)
    if given is None or given.lacks_matrix:
        findings.faults += source.lost.values()
    findings.raise_faults()
    assert depot_rows and customer_rows and sites.depots and sites.customers and given

    tables = sites.tables() | given.tables
    problem = Problem(
        depots=sites.depots,
        customers=sites.customers,
        lanes=given.lanes or derive_lanes(sites.depots, sites.customers, tables, chosen.settings),
        shared_outages=sites.shared_outages,
        settings=chosen.settings,
        name=name,
        tables=tables,
    )
    if limit := limit_in_force(problem):
        findings.faults += given.length_faults
        findings.raise_faults()
        place = chosen.places.get(limit, customer_rows.place(limit))
        problem = with_lengths(problem, place, findings)
        findings.raise_faults()
    for fault in given.length_faults[:1]:
        findings.warn(f"{fault.message} Only a distance limit would need it.", fault.place)
    findings.accept_own_units(problem.settings)
    if source.format == 1:
        findings.warnings += newly_read(problem, depot_rows, customer_rows, sites.event_rows)
    findings.warnings += override_warnings(problem, chosen.overridden)
    findings.warnings += table_warnings(problem, depot_rows, customer_rows)
    return replace(problem, warnings=(*findings.warnings, *setting_warnings(problem)))


def build_sites(source: Source, name: str, overrides: Mapping[str, Any]) -> Problem:
    """A case whose lanes are still to be made from a map: all are closed.

    A depot's inventory risk may be left to the map too, and is then NaN.
    """
    findings, sites = source.findings, _read_sites(source, overrides, _DEPOTS_FOR_A_MAP)
    for rows in filter(None, (sites.depot_rows, sites.customer_rows)):
        require_coordinates(rows, "Lanes from a map start and end at coordinates", findings)
    require_rates("a map", sites.chosen, findings)
    findings.raise_faults()
    assert sites.depot_rows and sites.customer_rows and sites.depots and sites.customers

    findings.accept_own_units(sites.chosen.settings)
    regions = source.regions
    if own := [t.name for t in LANE_TABLES if t.name in regions and is_filled(regions[t.name])]:
        findings.warn(f"The case's own lanes ({listing(own)}) are left out of the copy.")
    findings.warnings += coordinate_warnings(sites.depot_rows, sites.customer_rows)
    cost, risk = np.zeros((2, len(sites.depots), len(sites.customers)))
    return Problem(
        depots=sites.depots,
        customers=sites.customers,
        lanes=Lanes(cost=cost, risk=risk, is_open=cost > 0, origin="lanes"),
        shared_outages=sites.shared_outages,
        settings=sites.chosen.settings,
        name=name,
        warnings=tuple(findings.warnings),
        tables=sites.tables(),
    )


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
    choose_step(depots, customers, chosen, findings)
    check_amounts(customers, chosen, lambda *_: None, findings)
    used = SETTINGS_USED.get(lanes.origin, ())
    if any(getattr(chosen.settings, name) != getattr(problem.settings, name) for name in used):
        require_rates(lanes.origin, chosen, findings)
        lanes = derive_lanes(depots, customers, problem.tables, chosen.settings)
    changed = replace(problem, settings=chosen.settings, lanes=lanes)
    changed = with_lengths(changed, chosen.places.get(limit_in_force(changed) or ""), findings)
    findings.raise_faults()

    findings.warnings += override_warnings(changed, chosen.overridden)
    stale = set(setting_warnings(problem))
    kept = [warning for warning in problem.warnings if warning not in stale]
    return replace(changed, warnings=(*kept, *findings.warnings, *setting_warnings(changed)))


def _read_sites(source: Source, overrides: Mapping[str, Any], depot_table: Table) -> _Sites:
    findings, chosen = source.findings, Chosen()
    if SETTINGS_TABLE.name in source.regions:
        chosen.read_table(source.regions[SETTINGS_TABLE.name], findings)
    chosen.override(overrides, findings)
    check_settings(chosen, findings)

    sites = _Sites(chosen)
    if rows := _required_records(source, depot_table):
        sites.depot_rows, sites.depots = rows, make_depots(rows, findings)
        if SHARED_OUTAGES.name in source.regions:
            sites.event_rows = read_records(
                source.regions[SHARED_OUTAGES.name], SHARED_OUTAGES, findings
            )
        if sites.event_rows:
            sites.shared_outages = make_shared_outages(sites.event_rows, sites.depots, findings)
        place = rows.place("disruption_probability")
        check_probabilities(sites.depots, sites.shared_outages, chosen, place, findings)
    if rows := _required_records(source, CUSTOMERS):
        sites.customer_rows, sites.customers = rows, make_customers(rows, findings)
        choose_step(sites.depots, sites.customers, chosen, findings)
        check_amounts(sites.customers, chosen, rows.place, findings)
        limits.LANES.check(len(sites.depot_rows or ()) * len(rows), rows.grid.whole)
    return sites


def _required_records(source: Source, table: Table) -> Records | None:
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
