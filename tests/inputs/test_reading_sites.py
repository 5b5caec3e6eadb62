"""A case whose lanes are still to be made from a map."""

import numpy as np

from tests.inputs.forms import faults, put, says, warnings, write_folder
from xlrla.inputs import read_sites


def test_coordinates_and_a_rate_are_needed(tables, tmp_path):
    found = faults(read_sites, write_folder(tmp_path, tables))
    says(found, "Lanes from a map", "no column latitude")
    says(found, "Lanes from a map", "cost_per_distance")


def test_lanes_and_inventory_risk_are_not(tables, tmp_path):
    for name, count in (("Depots", 3), ("Customers", 4)):
        put(tables[name], "latitude", [50.0] * count)
        put(tables[name], "longitude", [7.0] * count)
    put(tables["Depots"], "inventory_risk", [2, None, None])
    put(tables["Depots"], "accident_probability", [None, 0.001, None])
    problem = read_sites(write_folder(tmp_path, tables), cost_per_distance=1, max_distance=9)
    assert np.isnan(problem.depots.inventory_risk).tolist() == [False, True, True]
    assert problem.tables["Depots"]["accident_probability"][1] == 0.001
    assert not problem.lanes.is_open.any()
    says(warnings(problem), "TransportCost and TransportRisk", "left out")
