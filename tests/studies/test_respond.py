from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import xlrla
from tests.cases import PUBLISHED_PLAN, published_plan, tiny
from tests.studies.variants import four_depots, with_flood, with_options, with_shortage_risk
from xlrla.model.evaluation import evaluate_plan
from xlrla.solver.job import Job

PLAN = pd.DataFrame(
    {
        "customer": ["C1", "C2", "C3", "C4"],
        "depot": ["D1", "D1", "D2", "D3"],
        "amount": [4, 3, 2, 5],
    }
)


def sent(response):
    return {(one["depot"], one["customer"]): one["amount"] for one in response.data["deliveries"]}


def test_one_failure_gives_an_outage_that_the_evaluator_accepts_and_no_more_risk(beijing_case):
    plan = published_plan(beijing_case)
    for outage in evaluate_plan(beijing_case, plan).outages:
        today = xlrla.respond(beijing_case, f"D{outage.failed + 1}", plan=PUBLISHED_PLAN)
        outages = {**plan.outages, outage.failed: today.dispatch.shipments}
        assert evaluate_plan(beijing_case, replace(plan, outages=outages)).breaches == ()
        assert (today.status, today.missed) == ("optimal", 0)
        assert today.risk <= outage.transport_risk


def test_a_plan_with_a_normal_round_needs_no_solve(monkeypatch):
    monkeypatch.setattr(Job, "solve", lambda _: pytest.fail("It solved the case."))
    today = xlrla.respond(tiny(), ["D1"], plan=PLAN)
    # D2 and D3 hold 2 and 5. The minimums of C1 and C2 are safest from D2.
    assert sent(today) == {("D2", "C1"): 1, ("D2", "C2"): 1, ("D3", "C4"): 5}
    assert (today.risk, today.cost) == (6 + 5 + 5, 5 + 4 + 5 + 30 + 20 + 40)
    changes = today.deliveries["change"].tolist()
    assert changes == ["Moved and cut", "Moved and cut", "", "Gets nothing"]


def test_a_solved_plan_can_be_handed_over():
    result = xlrla.solve(tiny())
    assert xlrla.respond(tiny(), "D1", plan=result).data == xlrla.respond(tiny(), "D1").data
    with pytest.raises(xlrla.InputError, match="another case"):
        xlrla.respond(four_depots(), "D1", plan=result)


def test_those_who_are_short_are_named():
    today = xlrla.respond(tiny(), "D1, D3", plan=PLAN, stock={"D2": 3})
    assert (today.missed, today.data["short"]) == (1, {"C4": 1})
    assert today.findings[0] == (
        "Minimums are missed by 1 t, which is the least possible. 1 customer is short: C4 (1 t)."
    )


def test_with_every_depot_down_nothing_is_shipped():
    today = xlrla.respond(tiny(), "D1;D2;D3", plan=PLAN)
    assert (today.status, today.missed, sent(today)) == ("optimal", 4, {})
    assert set(today.deliveries["change"]) == {"Gets nothing", "Gets nothing and below minimum"}


def test_keep_customers_leaves_stock_unshipped_and_says_why():
    today = xlrla.respond(tiny(), "D2", plan=PLAN, stock={"D1": 10, "D3": 1}, keep_customers=True)
    assert today.data["short"] == {"C4": 1}
    assert any(
        "1 t that customers lack" in one and "keep_customers" in one for one in today.findings
    )
    assert xlrla.respond(tiny(), "D2", plan=PLAN, stock={"D1": 10, "D3": 1}).missed == 0


def test_the_outage_distance_limit_holds():
    today = xlrla.respond(four_depots(max_outage_distance=45.0), "D1", plan=PLAN)
    assert today.data["short"] == {"C1": 1}


def test_shortage_risk_decides_who_gets_more_than_the_minimum():
    today = xlrla.respond(with_shortage_risk(four_depots()), "D1", plan=PLAN)
    assert sent(today)["D3", "C2"] == 3


def test_a_shared_outage_or_a_site_names_its_rented_depots():
    problem = with_options(with_flood(four_depots()))
    assert xlrla.respond(problem, "flood", plan=PLAN).failed == ("D1", "D3")
    today = xlrla.respond(problem, ["D2", "D4"], plan=PLAN, stock={"West": 6})
    assert (today.failed, today.data["stock"]) == (("D2",), {"D1": 6, "D3": 5})
    assert "No rented depot is lost with D4." in today.findings


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"failed": "D9"}, 'no depot "D9"'),
        ({"stock": {"D2": -1}}, "0 or more"),
        ({"stock": {"D2": np.nan}}, "0 or more"),
        ({"stock": {"D2": 11}}, "its capacity is 10 t"),
        ({"stock": {"D4": 1}}, "the plan rents D1, D2 and D3"),
        ({"stock": "D2=1, d2=2"}, "given twice"),
        ({"stock": "D2=1,5"}, 'is "1,5", but must be a number'),
        ({"seconds": 0}, "seconds is 0"),
    ],
)
def test_a_slip_is_refused(options, words):
    with pytest.raises(xlrla.InputError, match=words):
        xlrla.respond(four_depots(), **{"failed": "D1", **options}, plan=PLAN)


def test_a_plan_of_depots_alone_is_completed_first():
    today = xlrla.respond(tiny(), "D1", plan=pd.DataFrame({"depot": ["D1", "D3"]}))
    assert (today.data["stock"], today.result.status) == ({"D3": 7}, "feasible")
    assert "completed" in today.findings[-1]


def test_the_json_has_the_same_keys_with_no_plan():
    without = xlrla.respond(tiny(capacity=(5, 4, 3)), "D1")
    assert (without.status, without.data["deliveries"]) == ("infeasible", None)
    assert without.data.keys() == xlrla.respond(tiny(), "D1", plan=PLAN).data.keys()
