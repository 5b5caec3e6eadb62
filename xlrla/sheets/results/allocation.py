"""Allocation: who supplies whom in a normal round."""

from xlrla.model.result import Result
from xlrla.model.study import Column
from xlrla.sheets.layout.composer import Composer
from xlrla.sheets.layout.elements import Sheet
from xlrla.sheets.results import labels

_COLUMNS = {
    "customer": Column("Customer"),
    "depot": Column("Depot"),
    "amount": Column("Amount", "amount"),
    "transport_cost": Column("Transport cost", "money"),
    "transport_risk": Column("Transport risk", "risk"),
}


def allocation_sheet(result: Result) -> Sheet:
    problem = result.problem
    table = labels.named_table(result.allocation, _COLUMNS, "customer", problem.customers)
    table = labels.with_distances(table, problem)
    page = Composer("Allocation", problem.settings, [17] * len(table.columns))
    purpose = "Who supplies whom in a normal round, with the cost and risk of each delivery."
    if problem.settings.sourcing == "multiple":
        purpose += " A customer with several depots has a row for each."
    page.title("Allocation", labels.about(result, purpose))
    page.sheet.names["XlrlaAllocation"] = area = page.table(table)
    page.as_list(area)
    return page.finish()
