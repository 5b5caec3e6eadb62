"""The evaluator names a breach of each rule, and no rule that is kept."""

import pytest

from tests.cases import tiny
from tests.model.by_hand import NONE, plan
from xlrla.model.evaluation import evaluate_plan

RESERVE = {"reserve_stock": True}
SPLIT = {"normal": ((4, 2, 1, 0), NONE, (0, 1, 1, 5))}
ONE_MORE_AT_D1 = {"stock": (8, 0, 7), "without_d3": ((4, 2, 0, 2), NONE, NONE)}

BREACHES = [
    ("status", "D2 must be rented", {"status": ("may", "must", "may")}, {}),
    ("status", "D1 cannot be rented", {"status": ("cannot", "may", "may")}, {}),
    ("min_depots", "min_depots is 3", {"min_depots": 3}, {}),
    ("max_depots", "max_depots is 1", {"max_depots": 1}, {}),
    ("probability", "more than 1", {"probability": (0.6, 0, 0.6)}, {}),
    ("capacity", "over its capacity of 6 t", {"capacity": (6, 10, 10)}, {}),
    ("rented", "D3 holds 7 t, but is not", {}, {"rented": (1, 0, 0), "without_d3": None}),
    ("stock", "D1 holds 8 t, but normally ships 7 t", {}, ONE_MORE_AT_D1),
    ("stock", "D3 ships 8 t, but holds only 7", {}, {"without_d1": (NONE, NONE, (2, 1, 0, 5))}),
    ("demand", "C3 gets 2 t, not its demand of 3 t", {"demand": (4, 3, 3, 5)}, {}),
    ("demand", "C3 gets 3 t, above its demand", {}, {"without_d1": (NONE, NONE, (1, 1, 3, 2))}),
    ("minimum", "C2 gets 0 t, below its minimum", {}, {"without_d1": (NONE, NONE, (2, 0, 0, 5))}),
    ("ship_all", "ship 6 t, but must ship 7 t", {}, {"without_d1": (NONE, NONE, (1, 1, 0, 4))}),
    ("ship_all", "ship 7 t, but must ship 8 t", RESERVE, {"stock": (8, 0, 7)}),
    ("failed_depot", "still ships 2 t", {}, {"without_d1": ((0, 0, 2, 0), NONE, (1, 1, 0, 5))}),
    ("contingency", "no plan for the outage of D3", {}, {"without_d3": None}),
    ("contingency", "D2 has an outage plan", {}, {"without_d2": (NONE, NONE, NONE)}),
    ("lane", "When D1 fails, D3 supplies C1 by a closed lane", {"closed": [(2, 0)]}, {}),
    ("sourcing", "C2 has several depots: D1 and D3", {}, SPLIT),
    ("step", "sends C1 1.5 t", {}, {"without_d1": (NONE, NONE, (1.5, 1.5, 0, 4))}),
]


@pytest.mark.parametrize(("rule", "words", "case", "edit"), BREACHES, ids=lambda one: str(one)[:30])
def test_a_breach_is_named(rule, words, case, edit):
    breaches = evaluate_plan(tiny(**case), plan(**edit)).breaches
    assert {breach.rule for breach in breaches} == {rule}
    assert words in breaches[0].message


def test_a_negative_amount_is_a_breach():
    edited = plan(without_d1=(NONE, NONE, (2, 1, -1, 5)))
    assert "step" in {breach.rule for breach in evaluate_plan(tiny(), edited).breaches}


def test_a_cent_over_the_budget_is_a_breach():
    assert evaluate_plan(tiny(), plan(), budget=304.1).breaches == ()
    (breach,) = evaluate_plan(tiny(), plan(), budget=304.09).breaches
    assert breach.message == "The cost of 304.10 is over the budget of 304.09."


@pytest.mark.parametrize(
    ("case", "edit"),
    [
        ({"sourcing": "multiple"}, SPLIT),
        (RESERVE, ONE_MORE_AT_D1),
        ({"amount_step": 0.5}, {"without_d1": (NONE, NONE, (1.5, 1.5, 0, 4))}),
    ],
    ids=["multiple sourcing", "reserve", "half steps"],
)
def test_a_planning_rule_allows_what_the_paper_does_not(case, edit):
    assert evaluate_plan(tiny(**case), plan(**edit)).breaches == ()


def test_survivors_with_more_than_the_demand_ship_just_the_demand():
    everything = (4, 3, 2, 5)
    ample = plan(
        stock=(20, 0, 20), without_d1=(NONE, NONE, everything), without_d3=(everything, NONE, NONE)
    )
    assert evaluate_plan(tiny(capacity=(20, 20, 20), **RESERVE), ample).breaches == ()
