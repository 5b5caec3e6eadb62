"""Summary: the decision first, then its charts, its outages and its breakdown."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from xlrla import phrases
from xlrla.model.evaluation import Evaluation
from xlrla.model.result import Result
from xlrla.model.steps import tidy
from xlrla.model.study import Column, Table
from xlrla.model.wording import counted, listing
from xlrla.sheets.layout import bar_charts, styles
from xlrla.sheets.layout.composer import Composer
from xlrla.sheets.layout.elements import CellRange, Sheet
from xlrla.sheets.layout.fields import Field, tabulate
from xlrla.sheets.results import labels, remarks
from xlrla.sheets.results.contingency import outage_counts
from xlrla.sheets.results.headline import add_headline
from xlrla.sheets.results.network_map import can_map, map_key, network_map

_COLUMNS, _WIDTH, _WIDEST = 9, 13.0, 30.0
_MAP_SHARE, _CHART_ROWS = 0.57, 24
_PARTS = {
    "rental": "Rental",
    "inventory": "Inventory",
    "normal_transport": "Normal transport",
    "outage_transport": "Outage transport",
    "shortage_penalty": "Shortage penalty",
    "shortage": "Shortage risk",
}
_RISK, _COST = Column("Risk", "risk"), Column("Cost", "money")


def summary_sheet(result: Result) -> Sheet:
    problem, evaluation = result.problem, result.evaluation
    page = Composer("Summary", problem.settings, [_WIDTH] * _COLUMNS)
    size = f"{counted(len(problem.depots), 'depot')}, {counted(len(problem.customers), 'customer')}"
    page.title(_decision(result), f"{labels.case_name(problem)} · {size} · {date.today():%Y-%m-%d}")
    add_headline(page, result)
    remarks.add_diagnosis(page, result)
    page.heading("Rent and stock")
    page.sheet.names["XlrlaStock"] = stock = _table(page, _stock(result))
    up_to_stock = 2 + any(problem.depots.names) + bool(problem.depots.options)
    page.sheet.style(replace(stock.body, width=up_to_stock), styles.STRONG)
    page.advance(4)  # Empty, so that `read_plan` sees where the table ends.
    remarks.add_breaches(page, result)
    remarks.add_notes(page, result)
    if evaluation is None:
        page.heading("If a depot fails")
        page.sheet.names["XlrlaScenarios"] = _table(page, _scenarios(result))
        remarks.add_rules(page, problem)
        return page.finish()

    page.advance(10)
    page.keep(_CHART_ROWS + 1)
    charts = page.reserve(_CHART_ROWS)
    page.paragraph(map_key(result), styles.SMALL)
    page.heading("If a depot fails", keep=len(evaluation.outages) + 3)
    page.sheet.names["XlrlaScenarios"] = _table(page, _scenarios(result))
    page.paragraph(remarks.worst_outage(result), styles.SMALL)
    page.heading("Where risk and cost come from", keep=len(_PARTS) + 2)
    _add_breakdown(page, evaluation)
    remarks.add_rules(page, problem)
    remarks.add_assumptions(page, result)
    _add_charts(page, charts, result, evaluation)
    return page.finish()


def _decision(result: Result) -> str:
    if result.evaluation is None:
        return "No plan"
    if result.evaluation.breaches:
        return "A plan that breaks the rules"
    depots = listing(phrases.rented_options(result))
    return f"Rent {depots if 0 < len(depots) <= 50 else counted(len(result.rented), 'depot')}"


def _table(page: Composer, table: Table) -> CellRange:
    fields, rows = tabulate(table, page.settings, _WIDEST)
    area = page.grid(fields, rows)
    page.spread(area, rows)
    if area.width < page.columns:  # Every table reaches the dashboard's edge.
        rest = CellRange(area.row, area.width, area.height, page.columns - area.width)
        page.sheet.style(rest, styles.ROW)
        page.sheet.style(rest.row_at(0), styles.HEADER)
    return area


def _stock(result: Result) -> Table:
    stock, problem = result.stock, result.problem
    site_of = dict(zip(problem.depots.ids, problem.depots.option_of, strict=True))
    shipped = result.allocation.groupby("depot")["amount"].sum()
    frame = stock.assign(
        site=stock["depot"].map(site_of),
        used=stock["stock"] / stock["capacity"].replace(0, np.nan),
        reserve=tidy(stock["stock"] - shipped.reindex(stock["depot"], fill_value=0).to_numpy()),
    )
    optional = {
        "reserve": Column("Of which reserve", "amount") if problem.settings.reserve_stock else None,
        "capacity": Column("Capacity", "amount"),
        "used": Column("Capacity used", "share"),
        "customers": Column("Customers", "count"),
    }
    # The dashboard is no wider for them. What can be worked out from the others gives way first.
    crowded = problem.settings.reserve_stock + any(problem.depots.names)
    dropped = ["used", "customers"][:crowded]
    columns = {
        "depot": Column("Depot"),
        **({"site": Column("Site")} if problem.depots.options else {}),
        "stock": Column("Stock", "amount"),
        **{key: column for key, column in optional.items() if column and key not in dropped},
        "rental_cost": Column("Rental cost", "money"),
        "inventory_cost": Column("Inventory cost", "money"),
        "inventory_risk": Column("Inventory risk", "risk"),
    }
    return labels.named_table(frame, columns, "depot", problem.depots)


def _scenarios(result: Result) -> Table:
    scenarios, problem, evaluation = result.scenarios, result.problem, result.evaluation
    counts = outage_counts(result).reindex(scenarios["scenario"][1:]).set_axis(scenarios.index[1:])
    frame = scenarios.join(counts).fillna(0)
    rounds = (evaluation.normal, *evaluation.outages) if evaluation else ()
    frame["scenario"] = [phrases.scenario_name(problem, one) for one in rounds]
    columns = {
        "scenario": Column("Scenario"),
        "probability": Column("Probability", "share"),
        "moved": Column("Customers moved", "count"),
        "cut": Column("Customers cut", "count"),
        "shortage": Column("Shortage", "amount"),
        "penalty": Column("Penalty", "money"),
        "transport_cost": Column("Transport cost", "money"),
        "transport_risk": Column("Transport risk", "risk"),
        # Last, since users' formulas may count the columns before it.
        "moved_from_working": Column("Moved from a working depot", "count"),
    }
    return Table("", frame, columns)


def _add_breakdown(page: Composer, evaluation: Evaluation) -> None:
    frame = pd.DataFrame({"risk": evaluation.risk_parts, "cost": evaluation.cost_parts})
    frame = frame.reindex([part for part in _PARTS if part in frame.index]).rename(index=_PARTS)
    frame.loc["Total"] = evaluation.risk, evaluation.cost
    frame = frame.join((frame / frame.loc["Total"].replace(0, np.nan)).add_suffix("_share"))
    columns = {
        "part": Column("Part"),
        "risk": _RISK,
        "risk_share": Column("Share of risk", "share"),
        "cost": _COST,
        "cost_share": Column("Share of cost", "share"),
    }
    fields, rows = tabulate(Table("", frame.assign(part=frame.index), columns), page.settings)
    # The parts' names run on into an empty column, so that they do not widen the first.
    fields[:1] = [replace(fields[0], width=0), Field("", styles.TEXT, 0)]
    area = page.grid(fields, [[part, None, *figures] for part, *figures in rows])
    page.spread(area, [[]] * len(rows))
    page.sheet.style(area.row_at(area.height - 1), styles.STRONG, styles.PANEL)


def _add_charts(page: Composer, area: CellRange, result: Result, evaluation: Evaluation) -> None:
    widths = np.cumsum(page.sheet.widths[:_COLUMNS])
    split = int(np.abs(widths / widths[-1] - _MAP_SHARE).argmin()) + 1
    left, half = replace(area, width=split), area.height // 2
    totals = [(_RISK, evaluation.risk_parts), (_COST, evaluation.cost_parts)]
    for n, (column, parts) in enumerate(totals):
        place = CellRange(area.row + n * half, split, half, area.width - split)
        figures = {column.heading: [float(part) for part in parts.values()]}
        names = [_PARTS[part] for part in parts]
        bar_charts.bar_chart(
            page, place, column.title(page.settings), names, figures, column.quantity
        )
    if can_map(result):
        network_map(page, left, result)
    elif result.rented:
        title = Column("Stock", "amount").title(page.settings)
        stock = {"Stock": result.stock["stock"].tolist()}
        if result.stock["capacity"].max() < 10 * max(stock["Stock"]):  # Else it means unlimited.
            stock["Capacity"] = result.stock["capacity"].tolist()
        bar_charts.bar_chart(page, left, title, result.rented, stock, "amount")
