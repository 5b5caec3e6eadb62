"""A case that has passed every input check. Arrays are indexed [depot], [customer] or both."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from xlrla.model.errors import Fault
from xlrla.model.settings import SETTINGS, Settings
from xlrla.model.steps import finest_step

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True, eq=False, kw_only=True)
class Sites:
    """What depots and customers have in common. An absent name is "", a coordinate NaN."""

    ids: tuple[str, ...]
    names: tuple[str, ...]
    latitude: Floats
    longitude: Floats

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def located(self) -> bool:
        return bool(np.isfinite(self.latitude).all() and np.isfinite(self.longitude).all())


@dataclass(frozen=True, eq=False, kw_only=True)
class Depots(Sites):
    capacity: Floats
    rental_cost: Floats
    disruption_probability: Floats
    inventory_risk: Floats
    inventory_cost: Floats
    status: tuple[str, ...]  # may, must or cannot

    def having(self, status: str) -> Flags:
        return np.array([own == status for own in self.status], dtype=bool)


@dataclass(frozen=True, eq=False, kw_only=True)
class Customers(Sites):
    demand: Floats
    minimum_demand: Floats
    shortage_penalty: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Lanes:
    """Cost and risk per unit of amount. Both are 0 where a lane is closed."""

    cost: Floats
    risk: Floats
    is_open: Flags
    origin: Literal["matrices", "lanes", "roads", "coordinates"] = "matrices"
    # For derived lanes: depot, customer, length, cost, risk and, from roads, route.
    derivation: pd.DataFrame | None = None


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Problem:
    """Depots, customers, the lanes between them, and the settings. Made by `xlrla.read`."""

    depots: Depots
    customers: Customers
    lanes: Lanes
    settings: Settings = field(default_factory=Settings)
    name: str = "case"
    warnings: tuple[Fault, ...] = ()  # What looks wrong, and what reading had to assume.
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # The clean input, by range.

    def __repr__(self) -> str:
        return (
            f"<Problem {self.name!r}: {len(self.depots)} depots, {len(self.customers)} customers>"
        )

    def under(self, **settings: Any) -> "Problem":
        """With other settings, which are taken on trust."""
        return replace(self, settings=replace(self.settings, **settings))

    @cached_property
    def step(self) -> float:
        """Every amount in a plan is a multiple of this."""
        amounts = np.concatenate([self.customers.demand, self.customers.minimum_demand])
        return self.settings.amount_step or finest_step(amounts)

    @cached_property
    def fingerprint(self) -> str:
        """Changes whenever anything that the plan depends on does."""
        depots, customers, lanes = self.depots, self.customers, self.lanes
        settings = [
            float(value) if isinstance(value, int) else value
            for name, spec in SETTINGS.items()
            if spec.group != "Labels"
            for value in [getattr(self.settings, name)]
        ]
        digest = hashlib.sha256(repr((depots.ids, depots.status, customers.ids, settings)).encode())
        for numbers in (
            depots.capacity,
            depots.rental_cost,
            depots.disruption_probability,
            depots.inventory_risk,
            depots.inventory_cost,
            customers.demand,
            customers.minimum_demand,
            customers.shortage_penalty,
            lanes.cost,
            lanes.risk,
            lanes.is_open,
        ):
            # About twelve digits, as a spreadsheet drops a number's last ones on saving.
            mantissa, exponent = np.frexp(np.asarray(numbers, dtype=float))
            rounded = np.ldexp(np.round(np.ldexp(mantissa, 40)), exponent - 40)
            digest.update(np.ascontiguousarray(rounded, dtype="<f8").tobytes())
        return digest.hexdigest()[:16]
