"""What is legal but probably wrong. None of it stops a solve."""

import re
from collections.abc import Collection, Iterator

import numpy as np

from xlrla.inputs.lanes.derived import SETTINGS_USED, great_circle
from xlrla.inputs.lanes.lengths import estimated
from xlrla.inputs.tables.labels import label, quoted
from xlrla.inputs.tables.records import Records
from xlrla.inputs.tables.units import currency_of, measure_of, measure_per
from xlrla.model.errors import Fault
from xlrla.model.problem import Flags, Problem
from xlrla.model.settings import SETTINGS
from xlrla.model.wording import counted, listing, number, percent

_LONG_PERIOD = re.compile(r"year|annu|month|\b(yr|p\.?a)\b|jahr|monat|年|月", re.IGNORECASE)
WIDEST_SITE = 5  # km
REWORK = "To apply other rates, work the lanes out again with xlrla lanes."
RENT_TO_RUNNING_COST = 20  # The Beijing case has about 1; a year of weekly rounds makes that 50.
RUNNING_COST_TO_RENT = 200  # Rents that lost a factor of 1000 are past this.


def table_warnings(problem: Problem, depots: Records, customers: Records) -> Iterator[Fault]:
    yield from coordinate_warnings(depots, customers)
    yield from _units(depots, customers)
    yield from _currencies(depots, customers)
    yield from _yearly_chance(depots)
    yield from _scattered_options(problem, depots)
    yield from _rent(problem, depots)
    yield from _idle_depots(problem, depots)
    lanes = problem.lanes
    if (cut_off := ~lanes.is_open.any(axis=0) & (customers["demand"] > 0)).any():
        way, column = ("route", "node") if lanes.origin == "roads" else ("lane", "id")
        message = f"{_named(customers, cut_off)} cannot be reached: no depot has an open {way}."
        yield Fault(message, customers.place(column, int(cut_off.argmax())))
    if (
        lanes.origin in ("matrices", "lanes")
        and lanes.cost.any()
        and (lanes.cost == lanes.risk).all()
    ):
        yield Fault(
            "Every lane's risk equals its cost. See that one was not pasted over the other."
        )


def setting_warnings(problem: Problem) -> Iterator[Fault]:
    settings, origin = problem.settings, problem.lanes.origin
    margin = settings.budget_margin
    if settings.budget is None and settings.objective == "risk" and margin >= 2:
        yield Fault(
            f"budget_margin is {label(margin)}, which is {percent(margin)} over the least cost. "
            f"For {label(margin)}%, type {label(margin)}%."
        )
    if origin == "coordinates":
        yield Fault(
            f"Lanes were estimated from coordinates, as {label(settings.detour_factor)} times the "
            "straight line. Give roads or real lane figures before deciding."
        )
    if origin == "coordinates" and settings.detour_factor < 1:
        yield Fault(
            f"detour_factor is {label(settings.detour_factor)}, which makes roads shorter than a "
            "straight line. For 30% longer, type 1.3."
        )
    if guessed := int((estimated(problem) & problem.lanes.is_open).sum()):
        yield Fault(
            f"For the distance limits, the length of {counted(guessed, 'lane')} was estimated in "
            f"km from coordinates, as {label(settings.detour_factor)} times the straight line. "
            "For real lengths, fill in the column distance of Lanes."
        )
    unused = [
        name
        for name, spec in SETTINGS.items()
        if spec.group == "Lanes"
        and name not in SETTINGS_USED.get(origin, ())
        and not (guessed and name == "detour_factor")
        and getattr(settings, name) != spec.default
    ]
    if _is_from_a_map(problem):
        unused = [name for name in unused if name not in SETTINGS_USED["roads"]]
    if unused:
        again = f" {REWORK}" if problem.lanes.routes else ""
        yield Fault(f"Not used, since the lanes come from {origin}: {listing(unused)}.{again}")


def _is_from_a_map(problem: Problem) -> bool:
    """Such a case keeps the rates that its lanes were made with, to make them again."""
    lanes, rate = problem.lanes, problem.settings.cost_per_distance
    if not lanes.routes or lanes.distance is None or rate is None:
        return False
    return bool(np.allclose(lanes.cost, lanes.distance * rate, rtol=1e-9, atol=0))


def override_warnings(problem: Problem, overridden: Collection[str]) -> Iterator[Fault]:
    if "truck_load" in overridden and _is_from_a_map(problem):
        yield Fault(f"Not used, since the lanes' risks are already given: truck_load. {REWORK}")


def newly_read(
    problem: Problem, depots: Records, customers: Records, events: Records | None
) -> Iterator[Fault]:
    """For a workbook of format 1: what now bears on the plan, and was passed over then."""
    places = {"option_of": depots.place("option_of")} if problem.depots.options else {}
    for column in customers.table.columns:
        if column.added and (customers[column.name] > 0).any():
            places[column.name] = customers.place(column.name)
    if events:
        places[events.table.name] = events.place("id")
    for name, place in places.items():
        message = (
            f"{name} is read as input, which it was not when this workbook was made. "
            "If it is something of your own, give it another name."
        )
        yield Fault(message, place)


def coordinate_warnings(depots: Records, customers: Records) -> Iterator[Fault]:
    """A site is swapped if it lies far from the others, and near them the other way round."""
    points = {
        sites.table.name: np.column_stack([sites["latitude"], sites["longitude"]])
        for sites in (depots, customers)
    }
    every = np.vstack(list(points.values()))
    known = every[~np.isnan(every).any(axis=1)]
    if not len(known):
        return
    centre = np.median(known, axis=0)
    spread = max(float(np.median(np.hypot(*(known - centre).T))), 0.1)
    for sites in (depots, customers):
        own = points[sites.table.name]
        away, away_swapped = np.hypot(*(own - centre).T), np.hypot(*(own[:, ::-1] - centre).T)
        swapped = (away > 6 * spread) & (away_swapped < away / 3)
        for flags, said in (
            (swapped, "Latitude and longitude look swapped for {}, which lie far from the rest."),
            (~swapped & (own == 0).all(axis=1), "0, 0 is in the Atlantic. Check or clear {}."),
            (np.isnan(own).any(axis=1), "Coordinates are missing for {}, so there is no map."),
        ):
            if flags.any():
                place = sites.place("latitude", int(flags.argmax()))
                yield Fault(said.format(_named(sites, flags)), place)
    if abs(centre[0]) > 72 or centre[0] < -56:
        message = (
            f"The sites lie around latitude {centre[0]:.0f}, in the polar regions. "
            "Latitude and longitude may be swapped."
        )
        yield Fault(message, customers.place("latitude"))


def _units(depots: Records, customers: Records) -> Iterator[Fault]:
    amounts = ((depots, "capacity"), (customers, "demand"), (customers, "minimum_demand"))
    units = [records.unit(column) for records, column in amounts if records.unit(column)]
    measures = set(map(measure_of, units))
    if len(measures) > 1:
        message = (
            f"The headings give amounts in {listing(map(quoted, dict.fromkeys(units)))}. "
            "Nothing is converted, so capacities and demands need the same unit."
        )
        yield Fault(message, depots.place("capacity"))
    for records, column in _columns_in("per {amount}", depots, customers):
        per = measure_per(records.unit(column))
        if per and len(measures) == 1 and measure_per(f"/{min(measures)}") not in (per, ""):
            message = (
                f"{quoted(records.heading(column))} is per {per}, but amounts are in "
                f"{quoted(units[0])}. Nothing is converted: give it per {min(measures)}."
            )
            yield Fault(message, records.place(column))


def _currencies(depots: Records, customers: Records) -> Iterator[Fault]:
    columns = _columns_in("{money}", depots, customers)
    places = {currency_of(own.unit(column)): own.place(column) for own, column in columns}
    if len(named := list(filter(None, places))) > 1:
        message = (
            f"The headings give money in {listing(named)}. Nothing is converted, so convert it "
            "all to one currency and correct the headings."
        )
        yield Fault(message, places[named[1]])


def _columns_in(unit: str, *tables: Records) -> list[tuple[Records, str]]:
    return [(own, c.name) for own in tables for c in own.table.columns if unit in c.unit]


def _yearly_chance(depots: Records) -> Iterator[Fault]:
    if _LONG_PERIOD.search(unit := depots.unit("disruption_probability")):
        message = (
            f"The heading gives the disruption probability in {quoted(unit)}. It must be the "
            "chance for one delivery round: the share of all rounds in which the depot is out."
        )
        yield Fault(message, depots.place("disruption_probability"))


def _scattered_options(problem: Problem, depots: Records) -> Iterator[Fault]:
    apart = great_circle(problem.depots, problem.depots) if problem.depots.options else np.zeros(0)
    for site, options in problem.depots.options.items():
        if (widest := np.nan_to_num(apart[np.ix_(options, options)]).max()) > WIDEST_SITE:
            message = (
                f"The options of {quoted(site)} lie up to {number(widest, 0)} km apart, and at "
                "most one of them is rented. If they are separate sites, clear their option_of."
            )
            yield Fault(message, depots.place("option_of", options[0]))


def _rent(problem: Problem, depots: Records) -> Iterator[Fault]:
    remedy = "It must be the rent for one delivery round: divide a yearly rent by the rounds."
    place, lanes, demand = depots.place("rental_cost"), problem.lanes, problem.customers.demand
    if _LONG_PERIOD.search(unit := depots.unit("rental_cost")):
        again = "Then correct the heading."
        yield Fault(f"The heading gives the rent in {quoted(unit)}. {remedy} {again}", place)
        return
    if not lanes.is_open.any():
        return
    per_unit = lanes.cost[lanes.is_open].mean() + problem.depots.inventory_cost.mean()
    running = per_unit * np.minimum(problem.depots.capacity, demand.sum()).mean()
    rent = float(np.median(problem.depots.rental_cost))
    if rent > RENT_TO_RUNNING_COST * running > 0:
        message = (
            f"A typical rent of {number(rent)} is {number(rent / running, 0)} times the cost of "
            f"holding and delivering a full depot's stock, and may be yearly. {remedy}"
        )
        yield Fault(message, place)
    elif 0 < rent < running / RUNNING_COST_TO_RENT and (problem.depots.rental_cost % 1).any():
        message = (
            f"A typical rent of {number(rent)} is next to nothing beside the {number(running)} "
            "that a full depot's stock costs to hold and deliver. If the rents are in thousands, "
            "or have a point between their thousands, type them in full: 1900 for 1.900."
        )
        yield Fault(message, place)


def _idle_depots(problem: Problem, depots: Records) -> Iterator[Fault]:
    customers, capacity = problem.customers, problem.depots.capacity
    serves = problem.lanes.is_open & (customers.demand > 0)
    if not serves.any():
        return
    wanted, connected = ~problem.depots.having("cannot"), serves.any(axis=1)
    least = np.full(len(capacity), problem.step)
    if problem.settings.sourcing == "single" and not problem.settings.reserve_stock:
        least = np.where(serves, customers.demand, np.inf).min(axis=1)
    for flags, column, why in (
        (wanted & ~connected, "id", "no open lane leads to a customer"),
        (wanted & connected & (capacity < least), "capacity", "too small for any customer"),
    ):
        if flags.any():
            place = depots.place(column, int(flags.argmax()))
            yield Fault(f"{_named(depots, flags)} can never be used: {why}.", place)


def _named(sites: Records, flags: Flags) -> str:
    return listing(quoted(sites["id"][n]) for n in np.flatnonzero(flags))
