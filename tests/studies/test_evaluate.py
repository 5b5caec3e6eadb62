import pandas as pd
import pytest

import xlrla
from tests.cases import PUBLISHED_PLAN, tiny


@pytest.fixture
def published():
    return pd.read_csv(PUBLISHED_PLAN)


def test_the_papers_plan_and_its_distance_from_the_optimum(beijing_case):
    found = xlrla.evaluate(beijing_case, PUBLISHED_PLAN).data
    assert (found["status"], round(found["risk"], 2)) == ("feasible", 42_634.05)
    assert found["excess"] == pytest.approx(42_634.05 / 41_950.03 - 1, abs=1e-6)


@pytest.mark.parametrize("name", ["plan.csv", "results.xlsx"])
def test_our_own_plan_comes_back_optimal(name, tmp_path):
    best = xlrla.solve(tiny())
    write = xlrla.write_plan if name.endswith("csv") else xlrla.write_results
    found = xlrla.evaluate(tiny(), write(best, tmp_path / name)).result
    assert (found.status, found.risk) == ("optimal", best.risk)


def test_each_broken_rule_is_named(beijing_case, published):
    published.loc[0, "amount"] += 1
    study = xlrla.evaluate(beijing_case, published, budget=205_000)
    assert study.result.status == "infeasible"
    assert {"demand", "budget"} <= set(study.tables[1].frame["rule"])


def test_depots_alone_are_completed_at_the_least_risk(beijing_case):
    result = xlrla.evaluate(beijing_case, pd.DataFrame({"depot": ["D3", "D4", "D5"]})).result
    assert round(result.risk, 2) == 44_387.24
    assert "completed at the least risk" in result.notes[-1]


def test_a_normal_round_alone_is_kept_and_its_outages_are_planned(beijing_case, published):
    normal = published[published["scenario"] == "normal"]
    result = xlrla.evaluate(beijing_case, normal).result
    assert 41_950.03 < result.risk <= 42_634.05
    assert result.allocation["depot"].tolist() == normal["depot"].tolist()


def test_depots_that_cannot_work_are_told_why(beijing_case):
    study = xlrla.evaluate(beijing_case, pd.DataFrame({"depot": ["D1", "D2"]}))
    assert study.result.status == "infeasible"
    assert "71 t of capacity is missing" in study.findings[0]
