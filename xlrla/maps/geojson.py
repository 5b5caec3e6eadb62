"""A plan as GeoJSON (RFC 7946): a point for each site, and a line for each delivery."""

import json
import math
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from xlrla.files import PathLike, write_atomically
from xlrla.model.errors import OutputError
from xlrla.model.plan import NORMAL, Plan
from xlrla.model.problem import Floats, Problem, Sites
from xlrla.model.projection import coordinates
from xlrla.model.result import Result

Feature = dict[str, Any]


def check_geojson(problem: Problem, path: PathLike) -> None:
    """Raise now the OutputError that this name or this case would cause after solving."""
    if Path(path).suffix.lower() not in (".geojson", ".json"):
        raise OutputError(f"Cannot write {path}: its name must end in .geojson.")
    sites = np.vstack([coordinates(problem.depots), coordinates(problem.customers)])
    if np.isnan(sites).any(axis=1).all():
        raise OutputError(f"Cannot write {path}: no site has a latitude and a longitude.")


def write_geojson(result: Result, path: PathLike) -> Path:
    problem = result.problem
    check_geojson(problem, path)
    if result.evaluation is None:
        raise OutputError(f"Cannot write {path}: there is no plan. {result.verdict}")
    plan = result.evaluation.plan
    features = [*_sites(problem, plan), *_deliveries(problem, plan, NORMAL, plan.normal)]
    for outage, shipments in sorted(plan.outages.items()):
        features += _deliveries(problem, plan, problem.outages.ids[outage], shipments)
    credit = {"attribution": text} if (text := problem.settings.map_credit) else {}
    collection = {"type": "FeatureCollection", "name": problem.name, **credit, "features": features}
    return write_atomically(path, json.dumps(collection, allow_nan=False).encode())


def _sites(problem: Problem, plan: Plan) -> Iterator[Feature]:
    depots, customers = problem.depots, problem.customers
    for i in range(len(depots)):
        yield _site(
            "depot",
            depots,
            i,
            site=depots.option_of[i] or None,
            rented=bool(plan.rented[i]),
            stock=float(plan.stock[i]),
            capacity=float(depots.capacity[i]),
        )
    for j in range(len(customers)):
        demand, minimum = float(customers.demand[j]), float(customers.minimum_demand[j])
        yield _site("customer", customers, j, demand=demand, minimum_demand=minimum)


def _site(kind: str, sites: Sites, n: int, **properties: Any) -> Feature:
    place = [float(sites.longitude[n]), float(sites.latitude[n])]
    geometry = {"type": "Point", "coordinates": place} if np.isfinite(place).all() else None
    return _feature(geometry, kind=kind, id=sites.ids[n], name=sites.names[n] or None, **properties)


def _deliveries(
    problem: Problem, plan: Plan, scenario: str, shipments: Floats
) -> Iterator[Feature]:
    lanes = problem.lanes
    depots, customers = coordinates(problem.depots), coordinates(problem.customers)
    for i, j in np.argwhere(shipments).tolist():
        amount, route = float(shipments[i, j]), lanes.routes.get((i, j))
        distance = math.nan if lanes.distance is None else float(lanes.distance[i, j])
        yield _feature(
            _line(np.array([depots[i], customers[j]]) if route is None else route),
            kind="delivery",
            scenario=scenario,
            depot=problem.depots.ids[i],
            customer=problem.customers.ids[j],
            amount=amount,
            moved=bool(plan.normal[i, j] == 0),
            risk=amount * float(lanes.risk[i, j]),
            cost=amount * float(lanes.cost[i, j]),
            distance=distance if math.isfinite(distance) else None,
            follows_route=route is not None,
        )


def _feature(geometry: dict[str, Any] | None, **properties: Any) -> Feature:
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _line(points: Floats) -> dict[str, Any] | None:
    """Cut at the 180th meridian, or a GIS would draw it the long way round the world."""
    if not np.isfinite(points).all():
        return None
    parts = [[points[0].tolist()]]
    for (x, y), (next_x, next_y) in pairwise(points.tolist()):
        if abs(next_x - x) > 180:
            edge = math.copysign(180, x)
            crossing = y + (next_y - y) * (edge - x) / (next_x + 2 * edge - x or 1)
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append([next_x, next_y])
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}
