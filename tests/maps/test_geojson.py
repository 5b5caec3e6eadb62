import json
from dataclasses import replace

import numpy as np
import pytest

from tests.operations import flooded
from tests.report.samples import located, small
from xlrla.maps.geojson import write_geojson
from xlrla.model.errors import OutputError

NORTH = [50, 51, 52, 52, 53, 54, 55, np.nan]
ROUTE = [[8.0, 50.0], [8.5, 52.0], [9.0, 53.0]]


def written(tmp_path, east):
    result = flooded(map_credit="© Them")
    problem = located(result.problem, NORTH, east)
    problem = replace(problem, lanes=replace(problem.lanes, routes={(0, 0): np.array(ROUTE)}))
    path = write_geojson(replace(result, problem=problem), tmp_path / "plan.geojson")
    return json.loads(path.read_bytes())


def those(collection, **wanted):
    return [one for one in collection["features"] if wanted.items() <= one["properties"].items()]


def test_it_has_every_site_and_every_scenarios_deliveries(tmp_path):
    collection = written(tmp_path, [8] * 4 + [9] * 4)
    assert collection["attribution"] == "© Them"
    (option,) = those(collection, kind="depot", rented=False)
    assert option["geometry"] == {"type": "Point", "coordinates": [8, 52]}
    assert option["properties"]["site"] == "Heath"
    assert those(collection, id="C4")[0]["geometry"] is None

    evaluation = flooded().evaluation
    scenarios = (evaluation.normal, *evaluation.outages)
    for name, scenario in zip(("normal", "D1", "D2", "D3", "Flood"), scenarios, strict=True):
        risks = [one["properties"]["risk"] for one in those(collection, scenario=name)]
        assert sum(risks) == pytest.approx(scenario.transport_risk)
    assert (
        those(collection, scenario="normal", customer="C1")[0]["geometry"]["coordinates"] == ROUTE
    )
    (moved,) = those(collection, scenario="Flood", customer="C2", moved=True, follows_route=False)
    assert moved["geometry"]["coordinates"] == [[8, 52], [9, 54]]


def test_a_line_is_cut_at_the_180th_meridian(tmp_path):
    collection = written(tmp_path, [179] * 4 + [-179] * 4)
    (line,) = those(collection, scenario="Flood", customer="C2")
    assert line["geometry"]["coordinates"] == [[[179, 52], [180, 53]], [[-180, 53], [-179, 54]]]


@pytest.mark.parametrize(
    ("name", "message"), [("a.shp", "end in .geojson"), ("a.geojson", "no site has")]
)
def test_what_cannot_be_written_is_refused(tmp_path, name, message):
    with pytest.raises(OutputError, match=message):
        write_geojson(small(), tmp_path / name)
