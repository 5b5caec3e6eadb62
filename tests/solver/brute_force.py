"""Every plan of a tiny case under the published rules, with no solver and no evaluator."""

from itertools import combinations, product

import numpy as np


def all_scores(problem):
    """The (risk, cost) of every plan that no other with the same normal round beats on both."""
    depots, demand = problem.depots, problem.customers.demand
    normal_weight = 1 - depots.disruption_probability.sum()
    for count in range(1, len(depots) + 1):
        for rented in combinations(range(len(depots)), count):
            for suppliers in product(rented, repeat=len(demand)):
                stock = np.bincount(suppliers, demand, len(depots))
                if (stock > depots.capacity).any():
                    continue
                start = normal_weight * _transport(problem, suppliers, demand)
                start += stock @ depots.inventory_risk, stock @ depots.inventory_cost
                start += 0, depots.rental_cost[list(rented)].sum()
                scores = [start]
                for failed in rented:
                    outages = _efficient(_outages(problem, rented, failed, stock))
                    weight = depots.disruption_probability[failed]
                    scores = _efficient(one + weight * more for one in scores for more in outages)
                yield from map(tuple, scores)


def _transport(problem, suppliers, amounts):
    used = list(suppliers), list(range(len(amounts)))
    return np.array([problem.lanes.risk[used] @ amounts, problem.lanes.cost[used] @ amounts])


def _outages(problem, rented, failed, stock):
    customers = problem.customers
    left = stock * (np.arange(len(stock)) != failed)
    ranges = map(np.arange, customers.minimum_demand, customers.demand + 1)
    for amounts in map(np.array, product(*ranges)):
        if amounts.sum() != left.sum():
            continue
        penalty = np.array([0, customers.shortage_penalty @ (customers.demand - amounts)])
        for suppliers in product(rented, repeat=len(amounts)):
            if (np.bincount(suppliers, amounts, len(stock)) == left).all():
                yield _transport(problem, suppliers, amounts) + penalty


def _efficient(scores):
    kept = []
    for score in sorted(scores, key=tuple):
        if not kept or score[1] < kept[-1][1]:
            kept.append(score)
    return kept
