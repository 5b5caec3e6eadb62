"""The rules of real operations, on a plan that was scored on paper."""

from dataclasses import replace

import numpy as np
import pytest

from tests.model.by_hand import NONE
from tests.operations import FLOOD, flooded
from xlrla.model.evaluation import evaluate_plan

PROBLEM, PLAN = flooded().problem, flooded().evaluation.plan
STORM = FLOOD + 1


def broken(problem=PROBLEM, plan=PLAN):
    return [(one.rule, one.message) for one in evaluate_plan(problem, plan).breaches]


def shipping(outage, sent):
    """The plan with other deliveries in an outage, or with none."""
    outages = {s: one for s, one in PLAN.outages.items() if s != outage}
    return replace(PLAN, outages=outages if sent is None else {**outages, outage: np.array(sent)})


def test_each_scenario_has_its_own_figures():
    found = flooded().evaluation
    assert found.breaches == ()
    assert [
        (one.depots_down, one.transport_risk, one.transport_cost, one.shortage, one.penalty)
        for one in (found.normal, *found.outages)
    ] == [
        ((), 30, 19, 0, 0),
        ((0,), 18, 18, 7, 70),
        ((1,), 24, 19, 2, 20),
        ((2,), 39, 26, 5, 50),
        ((0, 1), 27, 22, 9, 110),
    ]
    assert found.worst_outage.failed == FLOOD
    assert found.expected_shortage == pytest.approx(0.1 * 7 + 0.05 * 2 + 0.05 * 5 + 0.02 * 9)


def test_the_totals_weigh_the_flood_and_price_what_is_not_delivered():
    found = flooded().evaluation
    assert found.risk_parts == pytest.approx(
        {
            "inventory": 7 + 2 * 2 + 5,
            "normal_transport": 0.75 * 30,
            "outage_transport": 0.1 * 18 + 0.05 * 24 + 0.05 * 39 + 0.02 * 27,
            "shortage": 0.02 * 2 * 30,  # C3 goes without its 2 t, in the flood alone.
        }
    )
    assert found.cost_parts == pytest.approx(
        {
            "rental": 370,
            "inventory": 7 + 2 + 2 * 5,
            "normal_transport": 0.75 * 19,
            "outage_transport": 0.1 * 18 + 0.05 * 19 + 0.05 * 26 + 0.02 * 22,
            "shortage_penalty": 0.1 * 70 + 0.05 * 20 + 0.05 * 50 + 0.02 * 110,
        }
    )
    assert (found.risk, found.cost) == pytest.approx((45.19, 420.44))


@pytest.mark.parametrize(
    ("model", "outages"),
    [
        ("published", 0.1 + 0.05 + 0.05 + 0.02 + 0.03),  # Heath counts once, at its likeliest.
        ("expected", 0.1 + 0.05 + 0.05 + 0.02),  # Storm hits no rented depot.
    ],
)
def test_the_probability_of_a_normal_round(model, outages):
    normal = flooded(probability_model=model).evaluation.normal
    assert normal.probability == pytest.approx(1 - outages)


@pytest.mark.parametrize(
    ("outage", "sent", "rule", "words"),
    [
        (FLOOD, None, "contingency", "no plan for the outage Flood"),
        (STORM, [NONE] * 4, "contingency", "Storm has an outage plan, but takes out no rented"),
        (FLOOD, [NONE, NONE, (3, 0, 0, 2), NONE], "minimum", "In the outage Flood, C2 gets 0 t"),
        (FLOOD, [NONE, NONE, (1, 1, 0, 2), NONE], "ship_all", "ship 4 t, but must ship 5 t"),
        (FLOOD, [NONE, (0, 0, 2, 0), (2, 1, 0, 2), NONE], "failed_depot", "D2 still ships 2 t"),
    ],
)
def test_a_shared_outage_is_held_to_the_rules_of_any_other(outage, sent, rule, words):
    ((found, message),) = broken(plan=shipping(outage, sent))
    assert found == rule
    assert words in message


def test_a_customer_moved_from_a_working_depot_is_counted_and_may_be_forbidden():
    assert [one.moved_from_working for one in flooded().evaluation.outages] == [1, 0, 0, 0]
    keeping = PROBLEM.under(keep_customers=True)
    assert broken(keeping) == [
        ("keep_customers", "When D1 fails, C3 is moved away from a depot that works.")
    ]
    cut_but_not_moved = shipping(0, [NONE, (1, 0, 1, 0), (0, 1, 0, 4), NONE])
    assert broken(keeping, cut_but_not_moved) == []


@pytest.mark.parametrize(("from_d3", "allowed"), [(1, True), (2, False)])
def test_with_several_depots_only_the_failed_ones_share_may_move(from_d3, allowed):
    """C3 normally gets 1 t from D1 and 1 t from D2, and then D1 fails."""
    problem = PROBLEM.under(keep_customers=True, sourcing="multiple", max_distance=None)
    normal = np.array([(3, 3, 1, 0), (1, 0, 1, 0), (0, 0, 0, 5), NONE], float)
    plan = shipping(0, [NONE, (1, 1, 0, 0), (0, 0, from_d3, 5 - from_d3), NONE])
    moved = "When D1 fails, C3 is moved away from a depot that works."
    assert (
        ("keep_customers", moved) not in broken(problem, replace(plan, normal=normal))
    ) == allowed


def with_own(**limits):
    own = {name: np.array(limit, float) for name, limit in limits.items()}
    return replace(PROBLEM, customers=replace(PROBLEM.customers, **own))


def test_a_distance_limit_holds_for_normal_rounds_up_to_its_very_figure():
    assert broken(PROBLEM.under(max_distance=20.5)) == []
    too_far = "In a normal round, {} over a distance of 20.50, but the limit is 20.00."
    assert broken(PROBLEM.under(max_distance=20)) == [
        ("distance", too_far.format("D1 supplies C2")),
        ("distance", too_far.format("D2 supplies C3")),
    ]


def test_outages_have_a_limit_of_their_own():
    assert [
        message.split(" over")[0] for _, message in broken(PROBLEM.under(max_outage_distance=70))
    ] == [
        "When D3 fails, D1 supplies C4",
        "In the outage Flood, D3 supplies C1",
    ]


def test_a_customers_own_limit_wins_whether_it_is_longer_or_shorter():
    blank = np.nan
    assert broken(with_own(max_distance=(blank, 21, 21, blank)).under(max_distance=11)) == []
    ((_, normal),) = broken(with_own(max_distance=(10, blank, blank, blank)))
    assert normal.endswith("D1 supplies C1 over a distance of 10.50, but the limit is 10.00.")
    ((_, outage),) = broken(with_own(max_outage_distance=(blank, 60, blank, blank)))
    assert outage.startswith("In the outage Flood, D3 supplies C2 over a distance of 60.50")


def test_a_site_has_only_one_option():
    depots = replace(PROBLEM.depots, option_of=("", "Heath", "Heath", "Heath"))
    assert broken(replace(PROBLEM, depots=depots)) == [
        ("option", "D2 and D3 are rented, but Heath can have only one option.")
    ]
