"""The decisions. A plan can be written by hand and judged without a solver."""

from collections.abc import Mapping
from dataclasses import dataclass

from xlrla.model.errors import Fault
from xlrla.model.problem import Flags, Floats

NORMAL = "normal"


@dataclass(frozen=True, eq=False)
class Plan:
    """Shipments are [depot, customer] amounts.

    `outages` has those of each outage, by its index in `Problem.outages`. A depot's own outage has
    the depot's index.
    """

    rented: Flags
    stock: Floats
    normal: Floats
    outages: Mapping[int, Floats]


@dataclass(frozen=True, eq=False)
class Draft:
    """A plan as a user gave it: at least the depots, and whatever else was decided."""

    rented: Flags
    stock: Floats | None
    normal: Floats | None
    outages: Mapping[int, Floats]
    warnings: tuple[Fault, ...] = ()  # What reading it skipped or assumed.
