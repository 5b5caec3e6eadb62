"""The linear relaxation of a fixed set: a bound, and prices that say which choices matter."""

import math
from dataclasses import dataclass
from itertools import repeat

import numpy as np
from pyscipopt import LP, SCIP_LPPARAM

from xlrla.model.problem import Floats
from xlrla.solver.clock import Clock
from xlrla.solver.instance import PROHIBITIVE, Goal
from xlrla.solver.subproblem.data import Choices, FixedSet, Terms
from xlrla.solver.subproblem.reduced_costs import NOISE, Regrets

AT_LOWER, BASIC, AT_UPPER = 0, 1, 2
# The clock is checked after so many pivots × columns. Slices of time would make runs differ.
WORK_IN_A_SLICE = 30_000_000


@dataclass(frozen=True, eq=False)
class Guess:
    """Prices thought to be near the LP's: of [scenario, member] stock, and of the limit."""

    stock: Floats | float = 0.0
    limit: float = 0.0

    def of_outages(self) -> "Guess":
        return Guess(self.stock if isinstance(self.stock, float) else self.stock[1:], self.limit)


@dataclass(frozen=True, eq=False)
class Relaxation:
    bound: float
    stock: Floats
    stock_regret: Floats  # For each step more than `stock`.
    limit_price: float
    regrets: Regrets

    @property
    def limit_binds(self) -> bool:
        return self.limit_price > NOISE

    def around(self, fixed: FixedSet, goal: Goal) -> Terms:
        """For the LP of a given normal round: what its prices say of any other normal round."""
        assert fixed.normal is not None
        lanes = fixed.normal_weight * goal.blend(self.limit_price).lane[fixed.members]
        least = (lanes * fixed.normal).sum() + self.stock_regret @ self.stock
        return Terms(self.bound - least, self.stock_regret, lanes[None])

    def of_normal_round(self) -> Terms:
        """The bound plus the regrets of the stock and the normal round, which is a bound too."""
        least = self.regrets.best_value()[0].sum() + self.stock_regret @ self.stock
        return Terms(self.bound - least, self.stock_regret, self.regrets.priced[:1])


def relax(
    fixed: FixedSet, choices: Choices, goal: Goal, guess: Guess, clock: Clock
) -> Relaxation | float:
    """The solved LP, or else all that is known of its value: infinite if it has no solution."""
    program = _Program(fixed, choices, goal, guess)
    lp = program.lp
    lp.setIntParam(SCIP_LPPARAM.LPITLIM, max(WORK_IN_A_SLICE // (lp.ncols() + 1000), 20))
    while not clock.expired():
        try:
            value = lp.solve()
        except Exception:  # PySCIPOpt raises nothing narrower.
            break
        if lp.isOptimal():
            return program.solution(value)
        if lp.getDualRay() is not None:
            return math.inf
        if lp.getNIterations() == 0:
            break
    return -math.inf


class _Program:
    """Rows: one for each customer in each scenario, then shipped + idle = stock for each depot in
    each scenario, then the least shipped in each undecided outage, then the limit.

    The guessed prices are taken off the objective. That leaves its optimum alone, and makes each
    customer's cheapest lane a basis that is only a few pivots from it.
    """

    def __init__(self, fixed: FixedSet, choices: Choices, goal: Goal, guess: Guess) -> None:
        self.fixed, self.choices, self.lp = fixed, choices, LP()
        scenarios, members, customers = choices.lanes.shape
        self.prices = guess.stock * fixed.survives
        self.objective = fixed.terms(goal.blend(guess.limit))
        self.limited = fixed.terms(goal.limited) if goal.limited else None
        self.limit = goal.limit * (1 + 1e-10) if goal.limited else 0.0
        self.constant = self.objective.constant - guess.limit * self.limit
        self.stock_rows = scenarios * customers + np.arange(self.prices.size).reshape(-1, members)
        first = scenarios * (customers + members)
        self.shipped_rows = {
            fixed.failed.index(s): first + n for n, s in enumerate(fixed.undecided)
        }
        self.limit_row = first + len(self.shipped_rows)
        self._add_rows()
        lane_basis, customer_basis = self._add_lanes()
        self.stock_columns: list[int] = []
        stock_basis = self._add_stock()
        if self.limited:
            self.lp.addCol([(self.limit_row, 1.0)], guess.limit)
            stock_basis.append(AT_LOWER)
        other_rows = self.lp.nrows() - len(customer_basis)
        self.lp.setBase(lane_basis + stock_basis, customer_basis + [BASIC] * other_rows)

    def solution(self, value: float) -> Relaxation:
        lanes, count = self.choices.lanes, self.choices.lanes.sum()
        primal, reduced = np.array(self.lp.getPrimal()), np.array(self.lp.getRedcost())
        priced, flow = np.full(lanes.shape, PROHIBITIVE), np.zeros(lanes.shape, np.float32)
        priced[lanes], flow[lanes] = reduced[:count], primal[:count]
        customer_price = np.array(self.lp.getDual()[: self.choices.low.size])
        priced += customer_price.reshape(len(lanes), 1, lanes.shape[2])
        regrets = Regrets(self.choices, priced, flow, self.fixed.network.single)
        stock, price = self.stock_columns, max(reduced[-1], 0.0) if self.limited else 0.0
        return Relaxation(self.constant + value, primal[stock], reduced[stock], price, regrets)

    def _add_rows(self) -> None:
        infinity, balances = self.lp.infinity(), [0.0] * self.prices.size
        lower = self.choices.low.ravel().tolist() + balances
        upper = self.choices.high.ravel().tolist() + balances
        lower += [self.fixed.network.total] * len(self.shipped_rows)
        upper += [infinity] * len(self.shipped_rows)
        if self.limited:
            lower.append(self.limit - self.limited.constant)
            upper.append(self.limit - self.limited.constant)
        self.lp.addRows([()] * len(lower), lower, upper)

    def _add_lanes(self) -> tuple[list[int], list[int]]:
        lanes = self.choices.lanes
        scenario, member, customer = np.nonzero(lanes)
        entries = [
            zip((scenario * lanes.shape[2] + customer).tolist(), repeat(1.0)),
            zip(self.stock_rows[scenario, member].tolist(), repeat(1.0)),
        ]
        if self.limited:
            entries.append(zip(repeat(self.limit_row), self.limited.lanes[lanes].tolist()))
        priced = np.where(lanes, self.objective.lanes - self.prices[:, :, None], np.inf)
        if lanes.any():
            self.lp.addCols(list(zip(*entries, strict=True)), priced[lanes].tolist())
        cheapest = priced.argmin(axis=1)[scenario, customer] == member
        row_basis = np.where(priced.min(axis=1) > 0, AT_LOWER, AT_UPPER)
        row_basis = np.where(lanes.any(axis=1), row_basis, BASIC)
        return np.where(cheapest, BASIC, AT_LOWER).tolist(), row_basis.ravel().tolist()

    def _add_stock(self) -> list[int]:
        fixed, basis = self.fixed, []

        def add(entries: list[tuple[int, float]], value: float, low: float, high: float) -> None:
            self.lp.addCol(entries, value, low, high)
            basis.append(AT_LOWER if value >= 0 else AT_UPPER)

        for member, (low, high) in enumerate(zip(*fixed.stock_range, strict=True)):
            entries = [(row, -1.0) for row in self.stock_rows[fixed.survives[:, member], member]]
            # The survivors ship at least the demand less what was lost: idle <= stock - demand.
            entries += [(row, 1.0) for row in self.shipped_rows.values()]
            if self.limited:
                entries.append((self.limit_row, self.limited.stock[member]))
            self.stock_columns.append(self.lp.ncols())
            add(entries, self.objective.stock[member] + self.prices[:, member].sum(), low, high)
            for scenario in np.flatnonzero(fixed.survives[:, member] & fixed.may_idle).tolist():
                entries = [(self.stock_rows[scenario, member], 1.0)]
                if scenario in self.shipped_rows:
                    entries.append((self.shipped_rows[scenario], -1.0))
                add(entries, -self.prices[scenario, member], 0.0, high)
        return basis
