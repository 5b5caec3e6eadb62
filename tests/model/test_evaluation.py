import pytest

from tests.cases import published_plan, tiny
from tests.model.by_hand import plan
from xlrla.model.evaluation import evaluate_plan


def test_risk_and_cost_are_those_worked_out_on_paper():
    found = evaluate_plan(tiny(), plan())
    assert found.breaches == ()
    assert found.risk_parts == pytest.approx(
        {"inventory": 14, "normal_transport": 0.8 * 26, "outage_transport": 0.1 * 21 + 0.05 * 29}
    )
    assert found.cost_parts == pytest.approx(
        {
            "rental": 250,
            "inventory": 21,
            "normal_transport": 0.8 * 21,
            "outage_transport": 0.1 * 18 + 0.05 * 20,
            "shortage_penalty": 0.1 * 90 + 0.05 * 90,
        }
    )
    assert (found.risk, found.cost) == pytest.approx((38.35, 304.1))


def test_each_scenario_has_its_own_figures():
    found = evaluate_plan(tiny(), plan())
    figures = [
        (one.failed, one.transport_risk, one.transport_cost, one.shortage, one.penalty)
        for one in (found.normal, *found.outages)
    ]
    assert figures == [(None, 26, 21, 0, 0), (0, 21, 18, 7, 90), (2, 29, 20, 7, 90)]
    assert found.expected_shortage == pytest.approx(0.15 * 7)
    assert found.worst_outage.failed == 2  # As short as D1's, and riskier.


def test_the_expected_model_gives_the_unrented_depots_weight_to_a_normal_round():
    found = evaluate_plan(tiny(probability_model="expected"), plan())
    assert found.normal.probability == pytest.approx(0.85)
    assert found.risk == pytest.approx(38.35 + 0.05 * 26)


def test_the_papers_own_plan(beijing_case):
    found = evaluate_plan(beijing_case, published_plan(beijing_case))
    assert found.breaches == ()
    assert (round(found.risk, 2), round(found.cost, 2)) == (42_634.05, 207_391.10)
