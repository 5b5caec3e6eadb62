import pytest

import xlrla
from tests.cases import tiny


def test_beijing(beijing_case):
    study = xlrla.alternatives(beijing_case, 3)
    assert [round(plan["risk"], 2) for plan in study.data] == [41_950.03, 42_606.89, 44_387.24]
    assert len({result.rented for result in study.results}) == 3
    assert any(finding.startswith("Without D2, rent") for finding in study.findings)


@pytest.mark.parametrize("goal", ["risk", "cost"])
def test_every_set_is_ranked_as_if_it_were_forced(goal):
    settings = {"objective": goal, "budget": 1_000.0}
    statuses = [["cannot" if i == out else "must" for i in range(3)] for out in range(4)]
    forced = [getattr(xlrla.solve(tiny(status=one, **settings)), goal) for one in statuses]
    study = xlrla.alternatives(tiny(**settings), 10)
    assert [plan[goal] for plan in study.data] == pytest.approx(sorted(forced))
    assert study.findings[-1] == "Only 4 sets of depots can keep every rule."
