"""One round in whole steps, with what can be worked out exactly and without a MIP."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import NamedTuple

import numpy as np

from xlrla.model.problem import Floats
from xlrla.model.response import Situation
from xlrla.model.steps import tidy
from xlrla.solver.response import spread
from xlrla.solver.response.repair import repaired
from xlrla.solver.response.spread import Steps

FEW_LANES = 500  # With no more, a MIP is as quick as a repair.


class Score(NamedTuple):
    """Deliveries' value on each aim, in steps. As tuples compare, the lower score is the better."""

    missed: int
    spread: int
    unshipped: int
    risk: Fraction


class Round:
    """Arrays are [depot], [customer] or both, as in the problem."""

    def __init__(self, situation: Situation) -> None:
        problem = situation.problem
        customers, self.step = problem.customers, problem.step
        self.single = problem.settings.sourcing == "single"
        self.keeps_customers = problem.settings.keep_customers
        self.demand = self.in_steps(customers.demand)
        self.minimum = self.in_steps(customers.minimum_demand)
        self.stock = self.in_steps(np.minimum(situation.stock_left, customers.demand.sum()))
        self.normal = self.in_steps(np.clip(situation.normal, 0, customers.demand))
        self.lost = self.normal[situation.down].sum(axis=0)  # What the failed depots bring.
        self.lane_risk, self.shortage_risk = problem.lanes.risk, customers.shortage_risk
        self.lane_cost, self.penalty = problem.lanes.cost, customers.shortage_penalty

        # The most that each lane can carry.
        self.room = np.minimum(self.stock[:, None], self.demand)
        self.room *= problem.usable_lanes(in_outage=bool(situation.down.any()))
        if self.keeps_customers:
            self.room = np.minimum(self.room, self.normal + self.lost)
        self.stock = np.minimum(self.stock, self.room.sum(axis=1))
        reach = self.room.max(axis=0) if self.single else self.room.sum(axis=0)
        self.reach = np.minimum(reach, self.demand)  # The most that each customer can get.
        self.out_of_reach = np.maximum(self.minimum - self.reach, 0)

    def in_steps(self, amounts: Floats) -> Steps:
        """Rounded down, floating-point noise aside."""
        return np.floor(amounts / self.step * (1 + 1e-14) + 1e-6).astype(np.int64)

    def as_amounts(self, sent: Steps) -> Floats:
        return tidy(sent * self.step)

    def missed(self, sent: Steps) -> Steps:
        return np.maximum(self.minimum - sent.sum(axis=0), 0)

    def short(self, sent: Steps) -> Steps:
        return self.demand - sent.sum(axis=0)

    def allows(self, sent: Steps) -> bool:
        moved = np.maximum(sent - self.normal, 0).sum(axis=0)
        return bool(
            ((sent >= 0) & (sent <= self.room)).all()
            and (sent.sum(axis=1) <= self.stock).all()
            and (self.short(sent) >= 0).all()
            and not (self.single and ((sent > 0).sum(axis=0) > 1).any())
            and not (self.keeps_customers and (moved > self.lost).any())
        )

    def score(self, sent: Steps) -> Score:
        missed, short = self.missed(sent), self.short(sent)
        risk = _exact_dot(self.lane_risk, sent) + _exact_dot(self.shortage_risk, short)
        uneven = spread.unevenness(self.minimum, missed)
        return Score(int(missed.sum()), uneven, int(short.sum()), risk)

    def least_missed(self) -> int:
        return int(max(self.minimum.sum() - self.stock.sum(), self.out_of_reach.sum()))

    def least_uneven(self, missed: int) -> int:
        even = spread.evenly(self.minimum, self.out_of_reach, missed, range(len(self.minimum)))
        return spread.unevenness(self.minimum, even)

    def least_unshipped(self) -> int:
        return int(self.demand.sum() - min(self.stock.sum(), self.reach.sum()))

    def filled(self, depot_of: Steps) -> Steps:
        """The best amounts when each customer has this one depot, or -1 for none."""
        sent = np.zeros_like(self.room)
        for depot in np.flatnonzero(self.stock).tolist():
            own = np.flatnonzero(depot_of == depot)
            room, minimum, stock = self.room[depot, own], self.minimum[own], int(self.stock[depot])
            worth = [self._net_price(depot, customer) for customer in own.tolist()]
            order = sorted(range(len(own)), key=worth.__getitem__)
            due = np.minimum(minimum, room)
            if due.sum() > stock:
                lacking = int(minimum.sum()) - stock
                amounts = minimum - spread.evenly(minimum, minimum - due, lacking, order[::-1])
            else:
                amounts = due + spread.in_turn(room - due, stock - int(due.sum()), order)
            sent[depot, own] = amounts
        return sent

    def first_guesses(self) -> Iterator[Steps]:
        """Customers are placed, the largest first, at the safest depot that has room for them.

        A second guess takes the depot with the most room, which is riskier but packs better.
        If the stock is below the minimums, both are tried with an even spread's whole steps too.
        """
        least, most = np.minimum(self.minimum, self.reach), self.reach
        totals = [0, least.sum(), most.sum()]
        size = np.array(
            [
                np.interp(self.stock.sum(), totals, [0, *own])
                for own in zip(least, most, strict=True)
            ]
        )
        sizes = [size]
        if (missed := self.least_missed()) > self.out_of_reach.sum():
            order = range(len(size))
            sizes.append(
                self.minimum - spread.evenly(self.minimum, self.out_of_reach, missed, order)
            )
        choices = (self.room > 0).sum(axis=0)
        for size, safest in product(sizes, (True, False)):
            left, depot_of = self.stock.astype(float), np.full(len(size), -1)
            for customer in np.lexsort((-size, choices > 1)).tolist():
                room = self.room[:, customer]
                depots = np.flatnonzero(room >= max(min(size[customer], room.max()), 1))
                if not len(depots):
                    continue
                fitting = depots[left[depots] >= size[customer]]
                if safest and len(fitting):
                    depot = fitting[self.lane_risk[fitting, customer].argmin()]
                else:
                    depot = depots[left[depots].argmax()]
                depot_of[customer] = depot
                left[depot] -= size[customer]
            yield self.filled(depot_of)
            floor = np.minimum(least, size).astype(np.int64)
            if safest and self.room.size > FEW_LANES:
                yield self.filled(
                    repaired(depot_of, self.stock, self.room, floor, self.lane_risk * size)
                )

    def _net_price(self, depot: int, customer: int) -> tuple[Fraction, float]:
        """What one more step on a lane adds to the risk, and then to the cost."""
        risk = Fraction(self.lane_risk[depot, customer]) - Fraction(self.shortage_risk[customer])
        return risk, self.lane_cost[depot, customer] - self.penalty[customer]


def _exact_dot(prices: Floats, amounts: Steps) -> Fraction:
    paid = (amounts != 0) & (prices != 0)
    terms = zip(prices[paid].tolist(), amounts[paid].tolist(), strict=True)
    return sum((Fraction(price) * amount for price, amount in terms), Fraction())
