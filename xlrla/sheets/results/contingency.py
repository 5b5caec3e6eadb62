"""Contingency: every outage's deliveries, with who moves and who is cut."""

from dataclasses import replace

import numpy as np
import pandas as pd

from xlrla import palette, phrases
from xlrla.model.result import Result
from xlrla.model.study import Column, Table
from xlrla.sheets.layout import styles
from xlrla.sheets.layout.composer import Composer
from xlrla.sheets.layout.elements import CellRange, Highlight, Sheet, Style
from xlrla.sheets.results import labels

CONTINGENCY = "XlrlaContingency"
_COLUMNS = {
    "failed_depot": Column("Failed depot"),
    "depots_down": Column("Depots down"),
    "customer": Column("Customer"),
    "normal_depot": Column("Normal depot"),
    "depot": Column("Depot"),
    "change": Column("Change"),
    "demand": Column("Demand", "amount"),
    "amount": Column("Amount", "amount"),
    "shortage": Column("Shortage", "amount"),
    "penalty": Column("Penalty", "money"),
    "transport_cost": Column("Transport cost", "money"),
    "transport_risk": Column("Transport risk", "risk"),
    "shortage_risk": Column("Shortage risk", "risk"),
}
_LINE = Column("Line", "count")  # Lets Outage find a row however this sheet is sorted.


def contingency_table(result: Result) -> Table:
    problem, rows = result.problem, result.contingency
    customers = problem.customers
    outages = result.evaluation.outages if result.evaluation else ()
    down = {
        phrases.outage_id(problem, one): ", ".join(problem.depots.ids[i] for i in one.depots_down)
        for one in outages
    }
    unit_risk = rows["customer"].map(dict(zip(customers.ids, customers.shortage_risk, strict=True)))
    cut = rows["shortage"].to_numpy(float) > 0
    frame = rows.assign(
        depots_down=rows["failed_depot"].map(down),
        change=changes(rows),
        demand=rows["demand"].mask(rows.duplicated(["failed_depot", "customer"])),
        shortage=rows["shortage"].where(cut),
        penalty=rows["penalty"].where(cut),
        shortage_risk=(rows["shortage"] * unit_risk).where(cut),
        line=np.arange(len(rows)) + 1,
    )
    columns = dict(_COLUMNS)
    if not problem.shared_outages:
        del columns["depots_down"]
    if not customers.shortage_risk.any():
        del columns["shortage_risk"]
    table = labels.named_table(frame, columns, "customer", customers)
    table = labels.with_distances(table, problem)
    return replace(table, columns={**table.columns, "line": _LINE})


def changes(deliveries: pd.DataFrame) -> np.ndarray:
    """How each delivery differs from a normal round, in a word or two."""
    moved, cut = deliveries["moved"].to_numpy(bool), deliveries["shortage"].to_numpy(float) > 0
    return np.select(
        [cut & (deliveries["amount"].to_numpy(float) == 0), moved & cut, moved, cut],
        ["Gets nothing", "Moved and cut", "Moved", "Cut"],
        "",
    )


def outage_counts(result: Result) -> pd.DataFrame:
    """For each outage, how many customers change depot and how many are cut."""
    rows = result.contingency.assign(cut=result.contingency["shortage"] > 0)
    customers = rows.groupby(["failed_depot", "customer"], sort=False)[["moved", "cut"]].any()
    return customers.groupby("failed_depot", sort=False).sum()


def contingency_sheet(result: Result, table: Table) -> Sheet:
    page = Composer("Contingency", result.problem.settings, [11] * len(table.columns))
    purpose = "For each outage: who supplies whom, who moves, and who is cut."
    if result.problem.shared_outages:
        purpose += " A shared outage has its own name under Failed depot."
    if result.problem.settings.sourcing == "multiple":
        purpose += " A customer's demand, shortage and penalty stand on its first row."
    page.title("Contingency", labels.about(result, purpose))
    page.sheet.names[CONTINGENCY] = area = page.table(table)
    page.as_list(area)
    sheet, body, keys = page.sheet, area.body, list(table.columns)
    sheet.style(body.column_at(0), styles.STRONG)
    sheet.style(body.column_at(keys.index("line")), styles.QUIET)
    mark_changes(sheet, body, keys)
    first, below = (CellRange(body.row + step, 0).a1 for step in (0, 1))
    last_of_outage = f"=NOT(EXACT(${first},${below}))"
    sheet.highlights.append(Highlight(body, last_of_outage, Style(rule=palette.BRAND)))
    return page.finish()


def mark_changes(sheet: Sheet, body: CellRange, keys: list[str]) -> None:
    """Colour the new depot of a customer that moves, and the shortage of one that is cut."""
    depot, change, shortage = (
        body.column_at(keys.index(key)) for key in ("depot", "change", "shortage")
    )
    moved = Style(bold=True, colour=palette.BRAND, fill=palette.TINT)
    sheet.highlights += [
        Highlight(depot, f'=LEFT({change.first.a1},5)="Moved"', moved),
        Highlight(shortage, f"=N({shortage.first.a1})>0", styles.CAUTION),
    ]
