"""Every plan of a tiny case, in exact arithmetic, with no solver and no evaluator."""

from fractions import Fraction
from functools import cache
from itertools import combinations, product

import numpy as np


def efficient_scores(problem):
    """The (risk, cost) of each plan that no other beats on both, the least risk first."""
    return _efficient(one for scores in scores_by_set(problem).values() for one in scores)


def scores_by_set(problem):
    """Likewise, for each set of depots that may be rented."""
    return dict(_Enumeration(problem).by_set())


def _exact(figures, times=1):
    return np.vectorize(lambda one: Fraction(one) * times, otypes=[object])(figures)


def _efficient(scores):
    kept = []
    for score in sorted(scores):
        if not kept or score[1] < kept[-1][1]:
            kept.append(score)
    return kept


def _sums(these, those):
    return _efficient((a + c, b + d) for a, b in these for c, d in those)


class _Enumeration:
    """Amounts are in steps."""

    def __init__(self, problem):
        self.settings, self.depots = problem.settings, problem.depots
        customers, lanes, step = problem.customers, problem.lanes, Fraction(str(problem.step))
        self.demand = [round(amount / problem.step) for amount in customers.demand]
        self.minimum = [round(amount / problem.step) for amount in customers.minimum_demand]
        self.capacity = [int(amount / problem.step + 1e-9) for amount in self.depots.capacity]
        self.lane = _exact(np.stack([lanes.risk, lanes.cost], -1), step)
        self.short = _exact(
            np.stack([customers.shortage_risk, customers.shortage_penalty], -1), step
        )
        self.holding = _exact(
            np.stack([self.depots.inventory_risk, self.depots.inventory_cost], -1), step
        )
        shared = problem.shared_outages
        self.events = [(Fraction(p), {i}) for i, p in enumerate(self.depots.disruption_probability)]
        self.events += [
            (Fraction(shared.probability[e]), set(np.flatnonzero(shared.takes_out[e]).tolist()))
            for e in range(len(shared))
        ]
        distance = 0 if lanes.distance is None else lanes.distance
        self.normal_open, self.outage_open = (
            lanes.is_open & (distance <= np.where(np.isnan(own), limit or np.inf, own))
            for own, limit in (
                (customers.max_distance, self.settings.max_distance),
                (customers.max_outage_distance, self.settings.max_outage_distance),
            )
        )
        self.outage_scores = cache(self.outage_scores)

    def by_set(self):
        for rented in self.rentable():
            events = [(p, down) for p, down in self.events if down & set(rented)]
            if sum(p for p, _ in events) <= 1 + Fraction(1, 10**12):
                yield rented, _efficient(self.scores_of(rented, events))

    def rentable(self):
        status, count = self.depots.status, len(self.depots)
        most = count if self.settings.max_depots is None else self.settings.max_depots
        for size in range(self.settings.min_depots or 1, most + 1):
            for rented in combinations(range(count), size):
                sites = [self.depots.option_of[i] or i for i in rented]
                wrong = [status[i] == ("cannot" if i in rented else "must") for i in range(count)]
                if len(set(sites)) == size and not any(wrong):
                    yield rented

    def normal_probability(self, events):
        if self.settings.probability_model == "expected":
            return max(1 - sum(p for p, _ in events), 0)
        count, likeliest = len(self.depots), {}
        for i, (p, _) in enumerate(self.events[:count]):
            site = self.depots.option_of[i] or i
            likeliest[site] = max(likeliest.get(site, 0), p)
        return 1 - sum(likeliest.values()) - sum(p for p, _ in self.events[count:])

    def scores_of(self, rented, events):
        weight, rent = self.normal_probability(events), _exact(self.depots.rental_cost)
        ways = [
            self.deliveries([i for i in rented if self.normal_open[i, j]], amount, amount)
            for j, amount in enumerate(self.demand)
        ]
        for normal in product(*ways):
            load = [sum(sent) for sent in zip(*normal, strict=True)]
            if any(held > room for held, room in zip(load, self.capacity, strict=True)):
                continue
            start = weight * sum(self.transport(j, sent) for j, sent in enumerate(normal))
            start[1] += sum(rent[i] for i in rented)
            most = [min(room, sum(self.demand)) for room in self.capacity]
            stocks = [
                range(
                    load[i],
                    1 + (most[i] if self.settings.reserve_stock and i in rented else load[i]),
                )
                for i in range(len(load))
            ]
            for stock in product(*stocks):
                scores = [tuple(start + np.array(stock, object) @ self.holding)]
                for p, down in events:
                    left = tuple(0 if i in down else held for i, held in enumerate(stock))
                    kept = (normal, frozenset(down)) if self.settings.keep_customers else None
                    outage = self.outage_scores(left, kept)
                    scores = _sums(scores, [(p * risk, p * cost) for risk, cost in outage])
                yield from scores

    def deliveries(self, depots, least, most):
        """Each way to supply one customer, as what it gets from each depot."""
        ranges = [range(most + 1 if i in depots else 1) for i in range(len(self.depots))]
        several = self.settings.sourcing == "multiple"
        return [
            sent
            for sent in product(*ranges)
            if least <= sum(sent) <= most and (several or sum(map(bool, sent)) <= 1)
        ]

    def transport(self, j, sent):
        return np.array(sent, object) @ self.lane[:, j]

    def outage_scores(self, stock, kept):
        """One customer after another, by what each depot has shipped so far."""
        states = {(0,) * len(stock): [(0, 0)]}
        for j, demand in enumerate(self.demand):
            depots = [i for i, held in enumerate(stock) if held and self.outage_open[i, j]]
            following = {}
            for sent in self.deliveries(depots, self.minimum[j], demand):
                if kept:
                    usual, down = kept[0][j], kept[1]
                    moved = sum(
                        max(now - before, 0) for now, before in zip(sent, usual, strict=True)
                    )
                    if moved > sum(usual[i] for i in down):
                        continue
                risk, cost = self.transport(j, sent) + (demand - sum(sent)) * self.short[j]
                for shipped, scores in states.items():
                    after = tuple(map(sum, zip(shipped, sent, strict=True)))
                    if all(out <= held for out, held in zip(after, stock, strict=True)):
                        following.setdefault(after, []).extend(
                            (a + risk, b + cost) for a, b in scores
                        )
            states = {shipped: _efficient(scores) for shipped, scores in following.items()}
        due = min(sum(stock), sum(self.demand))
        return _efficient(
            one for out, scores in states.items() if sum(out) == due for one in scores
        )
