"""Small seeded cases that lean towards the awkward."""

import numpy as np

from tests.cases import tiny


def random_case(seed, *, rules=False, depots=(3, 5), customers=(3, 7)):
    """With `rules`, the case also has a random combination of the planning rules."""
    rng = np.random.default_rng([seed, rules])
    count, size = rng.integers(*depots, endpoint=True), rng.integers(*customers, endpoint=True)

    def sometimes(chance):
        return rng.random() < chance

    demand = rng.integers(0 if sometimes(0.2) else 1, 8, size)
    demand[0] = max(demand[0], 1)
    share = rng.choice([0, 0.3, 0.5, 1], size, p=[0.3, 0.4, 0.2, 0.1]) * (not sometimes(0.12))
    fill = rng.choice([1.1, 1.4, 2.0, 3.5])
    probability = rng.uniform(0, 0.7 / count, count).round(3) * (rng.random(count) > 0.2)
    cost = rng.integers(1, 30, (count, size))
    # Few distinct risks make plans of equal risk common.
    risk = rng.integers(0, 3 if sometimes(0.3) else 30, (count, size))
    settings = {"objective": "cost" if sometimes(0.3) else "risk"}
    settings["budget_margin"] = rng.choice([0, 0.01, 0.03, 0.1, 0.6])
    if sometimes(0.2):
        settings["budget"] = float(rng.integers(150, 700))
    parts = {
        "capacity": np.ceil(demand.sum() * fill / count * rng.uniform(0.7, 1.5, count)),
        "rental": rng.integers(0, 90, count),
        "probability": probability * (not sometimes(0.1)),
        "inventory_risk": rng.integers(0, 4, count),
        "inventory_cost": rng.integers(0, 4, count),
        "demand": demand,
        "minimum": np.floor(demand * share),
        "penalty": rng.integers(0, rng.choice([5, 30, 200]), size),
        "cost": cost,
        "risk": risk,
    }
    if rules:
        _add_rules(rng, parts, settings)
    return tiny(**parts, **settings)


def _add_rules(rng, parts, settings):
    count = len(parts["capacity"])
    chosen = rng.random(9) < [0.35, 0.4, 0.35, 0.3, 0.15, 0.15, 0.35, 0.15, 0.12]
    multiple, reserve, expected, status, fewest, most, closed, tenths, in_full = chosen
    settings["sourcing"] = "multiple" if multiple else "single"
    settings["reserve_stock"] = bool(reserve)
    if expected:
        settings["probability_model"] = "expected"
        parts["probability"] = np.minimum(parts["probability"] * rng.choice([1, 4]), 1)
    if status:
        parts["status"] = list(rng.choice(["may", "must", "cannot"], count, p=[0.65, 0.2, 0.15]))
    if fewest:
        settings["min_depots"] = int(rng.integers(1, count + 1))
    if most:
        settings["max_depots"] = int(rng.integers(1, count + 1))
    if closed:
        parts["closed"] = np.argwhere(rng.random(parts["cost"].shape) < 0.15)
    if in_full and reserve:
        parts["minimum"], parts["capacity"] = parts["demand"], parts["capacity"] * 2
    if tenths:
        for amounts in ("capacity", "demand", "minimum"):
            parts[amounts] = parts[amounts] / 10
