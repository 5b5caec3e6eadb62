import pytest

import xlrla
from tests.cases import tiny


def test_beijing(beijing_case):
    study = xlrla.compare(beijing_case)
    rla, la, rla_star = (study.data[key] for key in ("rla", "la", "rla_star"))
    assert (round(rla["risk"], 2), round(la["risk"], 2)) == (41_950.03, 44_387.24)
    assert (la["stock"], la["cost"]) == ({"D3": 90, "D4": 99, "D5": 72}, pytest.approx(204_798))
    assert rla_star["risk"] >= rla["risk"]
    assert "5.49% less risk for 1.85% more cost" in study.findings[0]


def test_a_baseline_that_cannot_survive_an_outage_says_which():
    # LA rents D1 and D3, but then only D1 reaches C1.
    study = xlrla.compare(tiny(closed=[(2, 0)], budget=1_000.0))
    assert study.result.status == "optimal"
    assert "cannot survive the outage of D1" in study.data["la"]["cause"]


def test_a_baseline_that_cannot_hold_the_demand_says_so():
    study = xlrla.compare(tiny(capacity=(6, 6, 6), probability=(0.01, 0.2, 0.01), budget_margin=0))
    assert study.data["la"]["status"] == "optimal"
    assert "2 t of capacity is missing" in study.data["rla_star"]["cause"]
