"""At gap 0 the default solver agrees with the printed model, and both with brute force."""

from dataclasses import fields
from functools import cache

import pytest

from benchmarks.generator import network
from tests.cases import tiny
from tests.random_cases import random_case
from tests.solver.brute_force import all_scores
from tests.solver.solving import assert_same_optimum, by_search, by_mip
from xlrla.solver.search.options import Options

SEEDS = range(40)


def small_case(seed, rules):
    return random_case(seed, rules=rules, depots=(3, 4), customers=(3, 6))


@cache
def reference(seed, rules):
    return by_mip(small_case(seed, rules))


@pytest.mark.parametrize("rules", [False, True], ids=["published", "random rules"])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_two_solvers_agree(seed, rules):
    assert_same_optimum(by_search(small_case(seed, rules)), reference(seed, rules))


def test_the_random_cases_cover_the_awkward_kinds():
    plain, ruled = ([small_case(seed, rules) for seed in SEEDS] for rules in (False, True))
    kinds = {
        "least cost": lambda case: case.settings.objective == "cost",
        "no margin": lambda case: case.settings.budget_margin == 0,
        "a sum as budget": lambda case: case.settings.budget is not None,
        "tight capacity": lambda case: (
            case.depots.capacity.sum() < 1.4 * case.customers.demand.sum()
        ),
        "p = 0": lambda case: (case.depots.disruption_probability == 0).any(),
        "m = 0": lambda case: (case.customers.minimum_demand == 0).any(),
        "m = d": lambda case: (case.customers.minimum_demand == case.customers.demand).any(),
        "low penalty": lambda case: (
            (case.customers.shortage_penalty < case.lanes.cost).all(0).any()
        ),
        "high penalty": lambda case: (case.customers.shortage_penalty > case.lanes.cost).all(),
    }
    rules = {
        "multiple": lambda case: case.settings.sourcing == "multiple",
        "reserve": lambda case: case.settings.reserve_stock,
        "expected": lambda case: case.settings.probability_model == "expected",
        "status": lambda case: set(case.depots.status) != {"may"},
        "min_depots": lambda case: case.settings.min_depots,
        "max_depots": lambda case: case.settings.max_depots,
        "closed lanes": lambda case: not case.lanes.is_open.all(),
        "fractions": lambda case: case.step < 1,
    }
    rare = [name for name, holds in kinds.items() if sum(map(bool, map(holds, plain))) < 2]
    rare += [name for name, holds in rules.items() if sum(map(bool, map(holds, ruled))) < 2]
    assert rare == []


@pytest.mark.parametrize("off", [*(one.name for one in fields(Options)), "all"])
def test_no_shortcut_changes_the_answer(off):
    switches = {one.name: off not in (one.name, "all") for one in fields(Options)}
    # Cases this small would never reach the bounds on branches if their sets were listed.
    switches["listing"] &= off not in ("branch_bounds", "settling")
    for seed, rules in [(1, False), (2, False), (3, False), (1, True), (2, True), (4, True)]:
        found = by_search(small_case(seed, rules), Options(**switches))
        assert_same_optimum(found, reference(seed, rules))


@pytest.mark.parametrize("seed", SEEDS[:12])
def test_searching_branches_finds_what_listing_their_sets_does(seed):
    problem = random_case(seed, rules=seed % 2, depots=(7, 8), customers=(3, 4))
    searched = by_search(problem, Options(listing=False, local_search=False))
    assert_same_optimum(searched, by_search(problem, Options(branch_bounds=False)))


@pytest.mark.parametrize("seed", [0, 1, 2, 8])
def test_priced_outages_lose_nothing_under_a_budget_that_binds(seed):
    model = "expected" if seed % 4 == 0 else "published"
    problem = network(6, 14, seed, gap=0.0, budget_margin=0.01, probability_model=model)
    unpriced = by_search(problem, Options(priced_outages=False))
    assert_same_optimum(by_search(problem), unpriced)


@cache
def tiny_scores():
    return list(all_scores(tiny()))


@pytest.mark.parametrize("solver", [by_search, by_mip])
@pytest.mark.parametrize("margin", [0, 0.02, 0.1, 1])
def test_the_tiny_case_agrees_with_brute_force(solver, margin):
    least_cost = min(cost for _, cost in tiny_scores())
    affordable = [one for one in tiny_scores() if one[1] <= least_cost * (1 + margin) + 1e-9]
    result = solver(tiny(budget_margin=margin))
    assert (result.minimum_cost, result.risk) == pytest.approx((least_cost, min(affordable)[0]))
