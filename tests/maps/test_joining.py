import pytest

from tests.maps.sketches import Sketch, warned
from xlrla.model.errors import InputError


def distances(mapped):
    return {(one.depot, one.customer): round(one.distance, 2) for one in mapped.lanes.itertuples()}


def test_a_site_joins_the_middle_of_a_segment_and_the_join_counts(straight):
    mapped = straight.sites([(2, 0.1)], [(7, -0.2), (5, 0), (1, 0)]).mapped()
    assert distances(mapped) == {("D1", "C1"): 5.3, ("D1", "C2"): 3.1, ("D1", "C3"): 1.1}
    assert not mapped.warnings


def test_sites_along_one_segment_of_a_one_way_road_keep_their_order(sketch):
    sketch.road((0, 0), (10, 0), oneway="yes").sites([(4, 0)], [(9, 0), (1, 0), (6, 0)])
    assert distances(sketch.mapped()) == {("D1", "C1"): 5, ("D1", "C3"): 2}


def test_a_scrap_of_road_that_leads_nowhere_is_passed_over(straight):
    mapped = straight.road((7.9, 0.2), (8.1, 0.2)).sites([(0, 0)], [(8, 0.21)]).mapped()
    assert distances(mapped) == {("D1", "C1"): 8.21}
    assert "The road 10 m away is cut off" in warned(mapped)


def test_a_one_way_street_serves_a_customer_at_its_end_but_not_a_depot(straight):
    straight.road((10, 0), (10, 0.4), (9, 0.4), oneway="yes")
    assert straight.sites([(0, 0)], [(9, 0.4)]).lane().distance == pytest.approx(11.4, abs=0.01)
    assert straight.sites([(9, 0.4)], [(0, 0)]).lane().distance == pytest.approx(9.4, abs=0.01)


def test_a_site_beside_a_motorway_takes_the_street(straight):
    straight.road((0, 0), (5, 0.25), (6, 0.25), highway="motorway", oneway="no")
    assert straight.sites([(0, 0)], [(6, 0.2)]).lane().distance == pytest.approx(6.2, abs=0.01)


def test_a_site_far_from_a_road_or_outside_the_extract_is_named(straight):
    straight.road((10, 0), (10, 4)).sites([(0, 0)], [(5, 1), (12, 0), (22, 0)])
    mapped = straight.mapped()
    assert distances(mapped) == {("D1", "C1"): 6, ("D1", "C2"): 12}
    first, second, third = map(str, mapped.warnings)
    assert first.startswith('The customer "C1" is 1.0 km from the road')
    assert second.startswith('The customer "C2" lies outside roads.osm, and is 2.0 km from')
    assert third.startswith('The customer "C3" lies outside roads.osm')
    assert "its lanes are closed" in third


def test_an_island_keeps_its_own_lanes_and_is_named(straight):
    straight.road((15, 0), (17, 0)).road((15, 8), (16, 8)).road(
        (10, 0), (15, 0), route="ferry", highway=""
    )
    mapped = straight.sites([(0, 0), (15, 0)], [(10, 0), (17, 0), (16, 8)]).mapped()
    assert distances(mapped) == {("D1", "C1"): 10, ("D2", "C2"): 2}
    assert 'The customer "C3" is cut off from every depot' in warned(mapped)
    assert "from D1 to C2, so those lanes are closed" in warned(mapped)


def test_a_customer_at_the_depot_has_no_way_to_go(straight):
    lane = straight.sites([(3, 0.2)], [(3, 0.2)]).lane()
    assert (lane.distance, lane.cost, lane.risk) == (0, 0, 0)


def test_the_extract_of_another_region_is_refused(straight):
    with pytest.raises(InputError, match=r"^roads\.osm: No depot is within 5 km"):
        straight.sites([(0, 300)], [(10, 300)]).mapped()


def test_no_open_lane_at_all_is_refused(sketch):
    sketch.road((0, 0), (10, 0), oneway="-1").sites([(0, 0)], [(10, 0)])
    with pytest.raises(InputError, match=r"from a depot \(D1\) to a customer \(C1\)"):
        sketch.mapped()


def test_the_180th_meridian_is_no_edge(tmp_path):
    sketch = Sketch(tmp_path, origin=(179.96, 0)).road((0, 0), (10, 0)).sites([(1, 0)], [(9, 0)])
    mapped = sketch.mapped()
    assert distances(mapped) == {("D1", "C1"): 8}
    assert not mapped.warnings
