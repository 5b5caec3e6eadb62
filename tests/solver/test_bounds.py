"""No bound exceeds the optimum that it bounds."""

import math
from itertools import combinations

import numpy as np
import pytest

from tests.random_cases import random_case
from tests.solver.solving import by_search, value
from xlrla.solver.bounds.depot_set import bound_sets
from xlrla.solver.bounds.node import BranchBounder
from xlrla.solver.clock import Clock
from xlrla.solver.instance import Goal, Network
from xlrla.solver.search.node import roots
from xlrla.solver.subproblem.data import FixedSet
from xlrla.solver.subproblem.lp import Guess, Relaxation, relax
from xlrla.solver.subproblem.mip import FixedModel


def at_most(optimum):
    return optimum + 1e-6 * (1 + abs(optimum))


def optimum_of(fixed, goal):
    """By the whole-number model with every choice open."""
    if fixed.undecided:
        return min(optimum_of(case, goal) for case in fixed.decided())
    outcome = FixedModel(fixed, fixed.choices(), goal, Clock()).solve(1e15, 0.0)
    assert outcome.finished
    return outcome.bound if outcome.solution else math.inf


def optima(network, goal):
    sets = [one for root in roots(network) for one in root.sets()]
    likely = [one for one in sets if network.probability[list(one)].sum() <= 1]
    return {one: optimum_of(FixedSet(network, one), goal) for one in likely}


def goals(network):
    """Least cost, and least risk at a budget that binds."""
    cheapest = optima(network, Goal(network.cost))
    yield Goal(network.cost), cheapest
    if (least := min(cheapest.values(), default=math.inf)) < math.inf:
        goal = Goal(network.risk, network.cost, least * 1.15)
        yield goal, optima(network, goal)


@pytest.mark.parametrize("seed", range(16))
def test_bounds_on_sets_and_branches(seed):
    network = Network(random_case(seed, rules=seed % 4 > 0, depots=(4, 4), customers=(3, 5)))
    bounder = BranchBounder(network)
    for goal, best in goals(network):
        cutoff = network.ceiling(goal.objective)
        for depots, optimum in best.items():
            lagrangian = bound_sets(network, goal.objective, np.array([depots]), cutoff)
            fixed = FixedSet(network, depots)
            linear = relax(fixed, fixed.choices(), goal, Guess(), Clock())
            linear = linear.bound if isinstance(linear, Relaxation) else linear
            assert max(lagrangian.bound[0], linear) <= at_most(optimum), depots
        for root in filter(lambda one: one.size, roots(network)):
            within = {one: best.get(one, math.inf) for one in root.sets()}
            (found,) = bounder.bound(goal, [root], cutoff)
            bound = max(found.bound, bounder.quick(goal.objective, root))
            assert bound <= at_most(min(within.values()))
            for depot in np.flatnonzero(root.free):
                flipped = [within[one] for one in within if (depot in one) != found.rented[depot]]
                assert found.flipped[depot] <= at_most(min(flipped, default=math.inf))


def test_beijings_set_bounds_are_valid_and_tight(beijing_case):
    network = Network(beijing_case)
    sets = np.array(list(combinations(range(6), 3)))
    found = bound_sets(network, network.risk, sets[network.could_work(sets)], math.inf)
    assert 0.99 * 41_950.03 < found.bound.min() / network.risk.scale <= 41_950.03


@pytest.mark.parametrize("seed", range(10))
def test_a_loose_gap_brackets_the_optimum(seed):
    problem = random_case(seed, rules=seed % 2, depots=(4, 5), customers=(4, 5))
    problem = problem.under(budget=2_000.0)
    exact, loose = by_search(problem), by_search(problem.under(gap=0.05))
    assert loose.status == exact.status
    if exact.evaluation:
        assert loose.bound <= at_most(value(exact)) <= at_most(value(loose))
        assert loose.gap <= 0.05
