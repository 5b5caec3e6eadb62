import pandas as pd
import pytest

from tests.operations import flooded
from tests.sheets import samples
from xlrla.model.errors import OutputError
from xlrla.sheets import write_plan


def test_a_shared_outage_is_written_under_its_id(tmp_path):
    rows = pd.read_csv(write_plan(flooded(), tmp_path / "plan.csv"))
    assert rows.query("scenario == 'Flood'").to_numpy().tolist() == [
        ["Flood", "C1", "D3", 2],
        ["Flood", "C2", "D3", 1],
        ["Flood", "C4", "D3", 2],
    ]


def test_no_cell_of_a_plan_file_starts_a_formula(tmp_path):
    path = write_plan(samples.awkward(), tmp_path / "plan.csv")
    fields = set(pd.read_csv(path, dtype=str, keep_default_na=False).to_numpy().ravel())
    assert {"'=1+1", "'+49", "007", "北京"} <= fields
    assert not any(field.startswith(("=", "+", "-", "@")) for field in fields)


def test_no_plan_file_without_a_plan(tmp_path):
    with pytest.raises(OutputError, match="there is no plan"):
        write_plan(samples.infeasible(samples.beijing().problem), tmp_path / "plan.csv")
