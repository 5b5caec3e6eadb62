"""Small seeded cases that lean towards the awkward."""

import numpy as np

from tests.cases import tiny


def random_case(
    seed,
    *,
    rules=False,
    operations=False,
    extremes=False,
    lumpy=False,
    depots=(3, 5),
    customers=(3, 7),
    most_demand=7,
    roomy=False,
):
    """A case under the published rules, unless it is to have a random mix of:

    rules: sourcing, reserve stock, probabilities, statuses, counts, closed lanes and tenths.
    operations: shared outages, keep_customers, distance limits, options and shortage risk.
    extremes: figures from 1e-12 to 1e20.
    lumpy: a few customers that are several times the rest.
    roomy: more to spare, so that few cases are without a plan.
    """
    rng = np.random.default_rng([seed, rules])
    count, size = rng.integers(*depots, endpoint=True), rng.integers(*customers, endpoint=True)

    def sometimes(chance):
        return rng.random() < chance

    demand = rng.integers(0 if sometimes(0.2) else 1, most_demand + 1, size)
    demand[0] = max(demand[0], 1)
    if lumpy:
        demand = np.ceil(demand * rng.lognormal(0.3, 0.9, size)).clip(0, demand.sum() / 2).round()
    share = rng.choice([0, 0.3, 0.5, 1], size, p=[0.3, 0.4, 0.2, 0.1]) * (not sometimes(0.12))
    fill = rng.choice([1.1, 1.4, 2.0, 3.5])
    if roomy:
        share, fill = share * 0.7, fill + 0.6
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
    if operations:
        _add_operations(rng, parts, settings)
    if extremes:
        _add_extremes(rng, parts, settings)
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


def _add_operations(rng, parts, settings):
    count, size = parts["cost"].shape
    shared, keep, distances, options, shortage_risk = rng.random(5) < [0.5, 0.4, 0.35, 0.35, 0.45]
    parts["capacity"] = parts["capacity"] * 2 if rng.random() < 0.6 else parts["capacity"]
    settings["keep_customers"] = bool(keep)
    if shared:
        parts["shared"] = [
            (
                rng.choice([0, 0.02, 0.1]),
                rng.choice(count, rng.integers(1, 3, endpoint=True), False),
            )
            for _ in range(rng.integers(1, 2, endpoint=True))
        ]
    if distances:
        parts["distance"] = rng.integers(1, 100, (count, size))
        settings["max_distance"] = rng.choice([None, 75, 90])
        settings["max_outage_distance"] = rng.choice([None, 85, 95])
        parts["own_max_distance"] = np.where(rng.random(size) < 0.2, 60, np.nan)
        parts["own_max_outage_distance"] = np.roll(parts["own_max_distance"], 1) + 15
    if options:
        parts["option_of"] = rng.permutation(["A", "A", *rng.choice(["", "", "B"], count - 2)])
    if shortage_risk:
        parts["shortage_risk"] = rng.integers(0, rng.choice([10, 60]), size)


def _add_extremes(rng, parts, settings):
    """Money and risk are each rescaled, and then some figures are typed to forbid, or all but 0."""
    money = ["rental", "inventory_cost", "penalty", "cost"]
    risk = ["inventory_risk", "risk", *{"shortage_risk"} & set(parts)]
    for names in (money, risk):
        scale = rng.choice([1, 1, 1, 1e-9, 1e-4, 1e6])
        if names is money and "budget" in settings:
            settings["budget"] *= scale
        for name in names:
            figures = parts[name] * scale
            if rng.random() < (0.6 if name == "penalty" else 0.3):
                chosen = rng.random(figures.shape) < rng.choice([0.15, 0.4, 1], p=[0.6, 0.3, 0.1])
                sizes = rng.choice([1e-12, 1e6, 1e9, 2147483647, 1e12, 1e12, 1e15, 1e20], 2)
                figures = np.where(chosen, rng.choice(sizes, figures.shape), figures)
            parts[name] = figures
