"""The outages of a fixed set, each solved alone. The limit, which ties them together, is priced."""

import math
from dataclasses import dataclass, replace

import numpy as np

from xlrla.model.problem import Floats
from xlrla.solver.instance import ROUNDING, Goal
from xlrla.solver.search.incumbent import Context
from xlrla.solver.subproblem.data import FixedSet, Solution, Terms
from xlrla.solver.subproblem.outage import Outage, dispatch, greedy, packed
from xlrla.solver.subproblem.reduced_costs import Multipliers, PricedSet

SHARE_OF_GAP = 0.2  # What the outages together may leave open.
FIRST_GAP = 3e-4  # The first plan should come soon, however exact the last must be.
NODES, LANES = 25, 1_200  # For each outage. Both grow with the effort.
SMALL = 1_000  # With fewer lanes in all scenarios, the exact best takes no longer.
PACKING_WIDTH = 30
PRICES_TO_TRY = 5
PRICE_RISES = (1, 2, 6)  # Of the limit, for a quick plan that is over it.
MOST_COMBINATIONS = 3_000
WEIGHTLESS_GAP = 1e-3


@dataclass(frozen=True, eq=False)
class PointBound:
    """At this price of the limit, the outages for the given stock score at least this."""

    limit_price: float
    outages: float


def outage_of(fixed: FixedSet, terms: Terms, scenario: int, stock: Floats) -> Outage:
    choices, held = fixed.choices[scenario], stock * fixed.survives[scenario]
    return Outage(
        lane=terms.lanes[scenario],
        is_open=choices.lanes,
        shortage=terms.shortage[scenario],
        low=choices.low,
        demand=fixed.network.demand,
        least=held,
        most=held,
        stock_price=np.zeros(len(held)),
        may_idle=bool(fixed.may_idle[scenario]),
        single=fixed.network.single,
    )


def lift(priced: PricedSet, least: Floats, most: Floats, context: Context, effort: int) -> float:
    """How much more than `priced` says the outages score, for any stock in this range."""
    fixed, multipliers, total = priced.fixed, priced.multipliers, 0.0
    tolerance = _tolerance(context, fixed, priced.bound, effort)
    for s in range(len(fixed.scenarios))[fixed.outage_rows]:
        survives, lane = fixed.survives[s], priced.terms.lanes[s] - multipliers.delivery[s]
        outage = replace(
            outage_of(fixed, priced.terms, s, most),
            lane=lane,
            least=least * survives,
            stock_price=multipliers.shipping[s],
        )
        found = dispatch(
            outage,
            outage.stock_price,
            context.clock,
            tolerance=tolerance,
            nodes=NODES * 2**effort,
            lanes=LANES * 2**effort,
            needs_plan=False,
        )
        total += max(found.bound - priced.best[s].sum(), 0.0)
    return total


def complete_quickly(fixed: FixedSet, guess: Multipliers, context: Context) -> float:
    """Offers a plan in which each outage moves only the failed depots' customers.

    Gives what that leaves of the limit at the guessed price, which may be negative. With no plan
    at any cost it gives -inf, and with no limit inf.
    """
    assert fixed.normal is not None and fixed.stock is not None
    goal, home = context.incumbent.goal, fixed.normal > 0
    pool, left = _Pool(fixed, goal), -math.inf
    for rise in PRICE_RISES:
        terms = fixed.terms(goal.blend(guess.limit * rise))
        rounds = []
        for s in range(len(fixed.scenarios)):
            one = greedy(outage_of(fixed, terms, s, fixed.stock), guess.shipping[s], home)
            if one is None:
                return left
            rounds.append(one)
            pool.add(s, one)
        context.clock.spend(2e-8 * fixed.lane_count + 4e-4 * len(rounds))
        unused = goal.allowance - pool.totals(rounds)[1]
        left = unused if rise == 1 else left
        if unused >= 0 or not guess.limit or context.clock.expired():
            break
    best = pool.best()
    if best is not None and pool.totals(best)[0] < context.incumbent.value:
        _offer(fixed, best, context)
    return left


def complete(
    fixed: FixedSet, guess: Multipliers, context: Context, effort: int
) -> list[PointBound]:
    """Offers the best plan that it finds for the given normal round and stock."""
    assert fixed.normal is not None and fixed.stock is not None
    incumbent, goal = context.incumbent, context.incumbent.goal
    pool, bounds = _Pool(fixed, goal), []
    price, too_low, too_high = guess.limit, None, None
    for _ in range(PRICES_TO_TRY + effort):
        terms = fixed.terms(goal.blend(price))
        bound, rounds = _at_price(fixed, terms, guess, pool, context, effort)
        bounds.append(PointBound(price, bound))
        total = bound + terms.constant + terms.stock @ fixed.stock - goal.credit(price)
        if rounds is None:
            break
        if (best := pool.best()) is not None:
            _offer(fixed, best, context)
        if total >= incumbent.cutoff or goal.limited is None:
            break
        value, use = pool.totals(rounds)
        if use > goal.allowance:
            too_low = value, use
        elif price * (goal.allowance - use) <= _tolerance(context, fixed, value, effort) * len(
            rounds
        ):
            break
        else:
            too_high = value, use
        last = price
        if too_low and too_high:  # The price at which those two solutions are equally good.
            price = max(too_high[0] - too_low[0], 0) / (too_low[1] - too_high[1])
        elif too_low:
            price = max(price * (1.3 if len(bounds) == 1 else 3), 0.05 * value / max(use, 1e-200))
        else:
            price *= 0.7 if len(bounds) == 1 else 0.2
        if abs(price - last) <= 1e-6 * price:
            break
    return bounds


def _at_price(
    fixed: FixedSet, terms: Terms, guess: Multipliers, pool: "_Pool", context: Context, effort: int
) -> tuple[float, list[Floats] | None]:
    """A bound on all the outages, and the shipments of each if all were found."""
    assert fixed.normal is not None and fixed.stock is not None
    total, rounds = 0.0, []
    size = pool.fixed_value + sum(min(one) for one in pool.values if one)
    for s, weight in enumerate(fixed.weights.tolist()):
        outage = outage_of(fixed, terms, s, fixed.stock)
        price = guess.shipping[s] - guess.delivery[s] * (not outage.may_idle)
        if weight == 0:
            outage, price = for_least_risk(outage, fixed), np.zeros_like(price)
        start = min(pool.rounds[s], key=outage.value, default=None)
        if (
            start is None
            and outage.single
            and outage.may_idle
            and (outage.low == outage.demand).all()
        ):
            start = packed(outage, price, PACKING_WIDTH * 3**effort, context.clock)
        if start is None:
            start = greedy(outage, price, fixed.normal > 0)
        tolerance = _tolerance(context, fixed, size, effort)
        if weight == 0:
            tolerance = WEIGHTLESS_GAP * outage.value(start) if start is not None else math.inf
        found = dispatch(
            outage,
            price,
            context.clock,
            tolerance=min(tolerance, 1e90),
            nodes=NODES * 3**effort,
            lanes=LANES * 2**effort,
            start=start,
        )
        if weight > 0 or found.bound == math.inf:
            total += max(found.bound, 0.0)
        if found.shipments is None:
            return total * (1 - ROUNDING), None
        rounds.append(found.shipments)
        pool.add(s, found.shipments)
    return total * (1 - ROUNDING), rounds


def for_least_risk(outage: Outage, fixed: FixedSet) -> Outage:
    """An outage of probability 0 counts for nothing, yet someone may have to act on its plan."""
    risk = fixed.network.risk_as_meant
    return replace(outage, lane=risk.lane[fixed.members], shortage=risk.shortage)


def _tolerance(context: Context, fixed: FixedSet, size: float, effort: int) -> float:
    gap = context.incumbent.gap * SHARE_OF_GAP
    if fixed.lane_count < SMALL:
        return min(gap, 1e-8) * max(size, 0) / max(len(fixed.scenarios), 1)
    gap = min(gap, 5e-4) if effort else np.clip(gap, FIRST_GAP, 5e-4)
    return float(gap * max(size, 0) / max(len(fixed.scenarios), 1))


def _offer(fixed: FixedSet, rounds: list, context: Context) -> bool:
    assert fixed.stock is not None
    shipments = np.array(rounds).reshape(fixed.choices.lanes.shape)
    context.clock.spend(5e-4 + 3e-8 * len(rounds) * fixed.network.is_open.size)
    with context.clock.timing("check"):
        return context.incumbent.offer(fixed.plan(Solution(fixed.stock, shipments)))


class _Pool:
    """The shipments found for each outage, of which any one from each makes a plan."""

    def __init__(self, fixed: FixedSet, goal: Goal) -> None:
        assert fixed.stock is not None
        self.demand, self.allowance = fixed.network.demand, goal.allowance
        self.terms = fixed.terms(goal.objective), fixed.terms(goal.limited or goal.objective)
        self.fixed_value, self.fixed_use = (
            float(terms.constant + terms.stock @ fixed.stock) for terms in self.terms
        )
        self.rounds: list[list[Floats]] = [[] for _ in fixed.scenarios]
        self.values: list[list[float]] = [[] for _ in fixed.scenarios]
        self.uses: list[list[float]] = [[] for _ in fixed.scenarios]

    def add(self, scenario: int, shipments: Floats) -> None:
        if not any(shipments is one for one in self.rounds[scenario]):
            value, use = self._score(scenario, shipments)
            self.rounds[scenario].append(shipments)
            self.values[scenario].append(value)
            self.uses[scenario].append(use)

    def totals(self, rounds: list[Floats]) -> tuple[float, float]:
        scores = [self._score(*one) for one in enumerate(rounds)]
        value, use = np.reshape(scores, (-1, 2)).sum(axis=0).tolist()
        return self.fixed_value + value, self.fixed_use + use

    def best(self) -> list[Floats] | None:
        """The best combination within the limit."""
        value, use, trail = np.zeros(1), np.array([self.fixed_use]), []
        for values, uses in zip(self.values, self.uses, strict=True):
            value, use = np.add.outer(value, values).ravel(), np.add.outer(use, uses).ravel()
            order = np.lexsort((value, use))
            lowest = np.minimum.accumulate(value[order])
            order = order[np.append(True, lowest[1:] < lowest[:-1])]
            order = order[:: len(order) // MOST_COMBINATIONS + 1]
            value, use = value[order], use[order]
            trail.append(np.divmod(order, len(values)))
        if use.min() > self.allowance:
            return None
        at, chosen = int(np.where(use <= self.allowance, value, np.inf).argmin()), []
        for rounds, (parent, choice) in zip(self.rounds[::-1], trail[::-1], strict=True):
            chosen.append(rounds[choice[at]])
            at = parent[at]
        return chosen[::-1]

    def _score(self, s: int, shipments: Floats) -> list[float]:
        short = self.demand - shipments.sum(axis=0)
        return [(one.lanes[s] * shipments).sum() + one.shortage[s] @ short for one in self.terms]
