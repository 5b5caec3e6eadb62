"""The SharedOutages table: events that each take out several depots."""

import re

import numpy as np

from xlrla.inputs.depot_names import DepotNames
from xlrla.inputs.findings import Findings
from xlrla.inputs.schema import RESERVED_IDS
from xlrla.inputs.tables.labels import quoted, suggestion
from xlrla.inputs.tables.records import Records
from xlrla.model.outages import Outages
from xlrla.model.problem import Depots

_ONE_ROW = (
    "If it is one event, list all its depots in one row, with ; between them. "
    "If not, give each its own id."
)


def make_shared_outages(records: Records, depots: Depots, findings: Findings) -> Outages:
    names = DepotNames(depots)
    ids = (own or None for own in records["id"])
    records.refuse_repeats("id", ids, "The id", findings, _ONE_ROW)
    takes_out = np.zeros((len(records), len(depots)), bool)
    for n, (own, listed) in enumerate(zip(records["id"], records["depots"], strict=True)):
        if (own in depots.ids and own) or own.casefold() in RESERVED_IDS:
            taken = "is a depot's id" if own in depots.ids else "names a scenario in plan files"
            message = f"{quoted(own)} {taken}. Give the event another id."
            findings.fault(message, records.place("id", n))
        parts, place = _split(listed, names), records.place("depots", n)
        if listed and not parts:
            findings.fault(f"{quoted(listed)} names no depot. List their ids.", place)
        for part in parts:
            if (at := names.find(part)) >= 0:
                takes_out[n] |= names.meant_by(at)
            else:
                hint = _suggestion(part, names)
                message = f"{quoted(part)} is not in Depots.{hint} List ids with ; between them."
                findings.fault(message, place)
    return Outages(
        ids=tuple(records["id"]), probability=records["probability"], takes_out=takes_out
    )


def _suggestion(text: str, names: DepotNames) -> str:
    """For "Ash and Birch", the nearest single id would leave a depot out."""
    named = [word for word in re.split(r"[\s/|+&]+", text) if names.find(word) >= 0]
    if named[1:]:
        return f" Did you mean {quoted('; '.join(named))}?"
    return "" if named else suggestion(text, names.ids)


def _split(
    text: str, names: DepotNames, separators: tuple[str, ...] = (";；", ",，、")
) -> list[str]:
    """At semicolons first, so that an id such as "Kiel, Nord" stays whole."""
    if not separators or names.find(text) >= 0:
        return [text] if text else []
    parts = re.split(f"[{separators[0]}]", text)
    return [name for part in parts for name in _split(part.strip(), names, separators[1:])]
