"""Lanes along the least-risk routes of a road network."""

import itertools
import math
import random
import shutil

import pytest

from tests.cases import SHARED, needs_shared
from tests.inputs.forms import (
    faults,
    from_rows,
    put,
    says,
    warnings,
    without_matrices,
    write_folder,
)
from xlrla.inputs import read, with_settings

HEADER = ["from", "to", "length", "accident_probability", "consequence", "closed", "one_way"]


def network(tables, roads, depots="aaa", customers="zzzz"):
    """Each road is its two ends, its length and its risk, and perhaps its two marks."""
    put(tables["Depots"], "node", depots)
    put(tables["Customers"], "node", customers)
    tables["Settings"][2:] = [["cost_per_distance", 1]]
    rows = [[*ends, length, 0.5, 2 * risk, *marks] for ends, length, risk, *marks in roads]
    return without_matrices(tables, Roads=[HEADER, *rows])


@pytest.mark.parametrize(
    ("roads", "route", "length", "risk"),
    [
        pytest.param([("az", 1, 9), ("ab", 5, 1), ("zb", 5, 1)], "a > b > z", 10, 2, id="safest"),
        pytest.param([("az", 1, 9), ("za", 7, 3), ("az", 4, 3)], "a > z", 4, 3, id="parallel"),
        pytest.param([("az", 1, 1), ("ab", 2, 0), ("bz", 2, 0)], "a > b > z", 4, 0, id="no risk"),
        pytest.param([("az", 9, 0), ("ab", 2, 0), ("bz", 2, 0)], "a > b > z", 4, 0, id="tie"),
        pytest.param([("aa", 1, 0), ("ab", 0, 0), ("bz", 0, 1)], "a > b > z", 0, 1, id="no length"),
        pytest.param([("az", 1, 1, "yes"), ("az", 3, 5, "no")], "a > z", 3, 5, id="closed"),
        pytest.param([("za", 1, 1, 0, True), ("az", 3, 5, None, "x")], "a > z", 3, 5, id="one way"),
    ],
)
def test_the_route(tables, roads, route, length, risk):
    lane = from_rows(network(tables, roads)).lanes.derivation.iloc[0]
    assert lane.tolist() == ["D1", "C1", length, length, risk, route]


def test_a_depot_at_its_customers_node_has_a_free_lane(tables):
    lanes = from_rows(network(tables, [("az", 4, 3)], customers="azzz")).lanes
    assert (lanes.is_open[0, 0], lanes.cost[0, 0], lanes.risk[0, 0]) == (True, 0, 0)


@pytest.mark.parametrize("last", [("zy", 1, 1, "yes"), ("yz", 1, 1, None, "yes"), ("xy", 1, 1)])
def test_a_customer_that_cannot_be_reached_is_named(tables, last):
    problem = from_rows(network(tables, [("az", 4, 3), last], customers="zzzy"))
    assert problem.lanes.is_open.sum(axis=0).tolist() == [3, 3, 3, 0]
    says(warnings(problem), "Customers!E5", '"C4" cannot be reached')


def test_with_every_road_closed_no_lane_is_open(tables):
    lanes = from_rows(network(tables, [("az", 4, 3, "yes")])).lanes
    assert not lanes.is_open.any()
    assert lanes.derivation.empty


def test_cost_and_risk_follow_the_settings(tables):
    problem = from_rows(network(tables, [("az", 4, 3)]))
    lanes = with_settings(problem, cost_per_distance=2.5, truck_load=20).lanes
    assert (lanes.cost[0, 0], lanes.risk[0, 0], lanes.origin) == (10, 0.15, "roads")


def test_faults_of_nodes_marks_and_the_rate(tables):
    case = network(tables, [("az", 4, 3, "at night")], depots=["a", None, "a1"])
    del case["Settings"]
    found = faults(from_rows, case)
    says(found, "Depots!G3", "Node is blank")
    says(found, "Depots!G4", '"a1" is not in Roads. Did you mean "a"?')
    says(found, "Roads!F2", "yes, no")
    says(found, "cost_per_distance")


def test_ids_serve_as_nodes_where_the_roads_use_them(tables):
    roads = [((site, "hub"), 1, 1) for site in ("D1", "D2", "D3", "C1", "C2", "C3", "C4")]
    problem = from_rows(network(tables, roads, [None] * 3, [None] * 4))
    assert problem.lanes.derivation["route"][0] == "D1 > hub > C1"
    says(warnings(problem), "each id was taken as its node")


def test_nodes_that_are_nearly_alike(tables):
    roads = [(("1.0", "Hub"), 1, 1), (("hub", "2.0"), 1, 1)]
    found = warnings(from_rows(network(tables, roads, [1] * 3, [2] * 4)))
    says(found, "Depots!G2", '"1" was taken to be "1.0"')
    says(found, "Roads!", '"Hub" and "hub" were read as different')


def least_by_relaxing(arcs, start):
    """Bellman and Ford's method, on pairs of risk and length."""
    best, before = {start: (0, 0)}, None
    while best != before:
        before = dict(best)
        for tail, head, length, risk in arcs:
            if tail in best:
                offer = (best[tail][0] + risk, best[tail][1] + length)
                best[head] = min(best.get(head, offer), offer)
    return best


def assert_routes_are_least(problem):
    arcs = []
    for road in problem.tables["Roads"].to_dict("records"):
        figures = (road["length"], road["accident_probability"] * road["consequence"])
        if road.get("closed") != "yes":
            arcs.append((road["from"], road["to"], *figures))
            if road.get("one_way") != "yes":
                arcs.append((road["to"], road["from"], *figures))
    lanes = problem.lanes.derivation.set_index(["depot", "customer"])
    for depot, start in problem.tables["Depots"][["id", "node"]].to_numpy():
        best = least_by_relaxing(arcs, start)
        for customer, end in problem.tables["Customers"][["id", "node"]].to_numpy():
            assert ((depot, customer) in lanes.index) == (end in best)
            if end in best:
                lane = lanes.loc[depot, customer]
                nodes = lane["route"].split(" > ")
                hops = [
                    min((arc[3], arc[2]) for arc in arcs if arc[:2] == hop)
                    for hop in itertools.pairwise(nodes)
                ]
                walked = [math.fsum(hop[n] for hop in hops) for n in (0, 1)]
                assert (nodes[0], nodes[-1]) == (start, end)
                assert [lane["risk"], lane["length"]] * 2 == pytest.approx([*best[end], *walked])


@pytest.mark.parametrize("seed", range(25))
def test_random_networks_agree_with_another_method(tables, seed):
    rng = random.Random(seed)
    roads = [
        (
            rng.choices("abcdefghij", k=2),
            rng.randint(0, 5),
            rng.randint(0, 2),
            *rng.choices(["yes", None], [1, 4], k=2),
        )
        for _ in range(18)
    ]
    nodes = [road[0][0] for road in roads]
    assert_routes_are_least(from_rows(network(tables, roads, nodes[:3], nodes[3:7])))


@needs_shared
@pytest.mark.parametrize(("city", "count"), [("Albany", 149), ("Buffalo", 149)])
def test_published_networks_are_read_as_they_come(tables, tmp_path, city, count):
    folder = write_folder(tmp_path / city, network(tables, [], [1, 40, 88], [5, 23, 61, 90]))
    shutil.copy(SHARED / "data" / "roads" / f"{city}-Data.csv", folder / "roads.csv")
    problem = read(folder)
    assert (len(problem.tables["Roads"]), problem.lanes.is_open.all()) == (count, True)
    assert_routes_are_least(problem)
