"""A router's list of origins and destinations, which may run backward or between all sites."""

from dataclasses import replace
from itertools import compress

import numpy as np

from xlrla.inputs.findings import Findings
from xlrla.inputs.tables.labels import Ids, key, label, quoted
from xlrla.inputs.tables.records import Records
from xlrla.model.problem import Flags
from xlrla.model.wording import counted


def from_depots_to_customers(
    depots: Ids, customers: Ids, findings: Findings, records: Records
) -> Records:
    """The rows of Lanes that are lanes. Under the heading "depot", any other row is a fault."""
    for name in filter(records.has, ("cost", "risk")):
        if key(heading := records.heading(name)).startswith("total"):
            message = f"{quoted(heading)} was read as the {name} of carrying one unit."
            findings.warn(message, records.place(name))
    if not records.has("depot") or key(records.heading("depot")).startswith("depot"):
        return records

    def among(ids: Ids, column: str) -> Flags:
        texts = list(map(label, records.cells(column)))
        found = {text: ids.find(text) >= 0 for text in set(texts)}
        return np.array([found[text] for text in texts])

    from_depot, to_depot = among(depots, "depot"), among(depots, "customer")
    from_customer, to_customer = among(customers, "depot"), among(customers, "customer")
    forward = from_depot & to_customer
    if not forward.all() and (from_customer & to_depot).all():
        message = "Each row runs from a customer to a depot, and was read as the lane back."
        findings.warn(message, records.place("depot"))
        at = records.header.columns
        swapped = at | {"depot": at["customer"], "customer": at["depot"]}
        return replace(records, header=replace(records.header, columns=swapped))
    idle = ~forward & (from_depot | from_customer) & (to_depot | to_customer)
    if not idle.any() or not forward.any():
        return records
    skipped = counted(int(idle.sum()), "row")
    message = f"Skipped {skipped} that did not run from a depot to a customer."
    findings.warn(message, records.place("depot", int(idle.argmax())))
    return replace(records, rows=list(compress(records.rows, ~idle)))
