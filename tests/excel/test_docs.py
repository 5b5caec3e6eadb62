import re

import pytest

from tests.excel.reference import PAGES, refreshed
from tests.inputs.forms import tables_of


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_reference_tables_follow_the_code(page):
    assert page.read_text("utf-8") == refreshed(page), "Run: python -m tests.excel.reference"


def test_the_example_formulas_run(excel, open_tables, beijing_case):
    open_tables(tables_of(beijing_case))
    (block,) = re.findall(r"```excel\n(.*?)```", PAGES[1].read_text("utf-8"), re.DOTALL)
    risk, within_budget, stock, outage, unit_risk = map(excel.formula, block.splitlines())
    assert [risk, within_budget] == pytest.approx([41_950.03] * 2, abs=0.005)
    assert (stock, len(outage), unit_risk) == (100, 51, pytest.approx(2.79))
