"""The kinds of change that can give a case a plan, each at its largest and at its least."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeVar

import numpy as np

from xlrla.model.diagnosis import Remedy
from xlrla.model.problem import Floats
from xlrla.model.steps import tidy
from xlrla.model.wording import amount, listing, with_unit
from xlrla.solver.instance import Network

Item = TypeVar("Item")
DEPOTS_TO_TRY = 8


class Trial(Protocol):
    def __call__(self, remedy: Remedy, *, roughly: bool = False) -> bool:
        """Whether the remedy gives a plan. `roughly` is instant, and errs only towards yes."""


@dataclass(frozen=True)
class Lever:
    """`least` is asked only once `most` is known to work."""

    most: Remedy
    least: Callable[[Trial], Remedy]


MakeLever = Callable[[Network], Lever | None]  # None where there is nothing to change.


def sourcing(network: Network) -> Lever | None:
    remedy = Remedy("Set sourcing to multiple.", settings={"sourcing": "multiple"})
    return Lever(remedy, lambda _: remedy) if network.single else None


def reserve(network: Network) -> Lever | None:
    remedy = Remedy("Set reserve_stock to yes.", settings={"reserve_stock": True})
    return None if network.reserve else Lever(remedy, lambda _: remedy)


def max_depots(network: Network) -> Lever | None:
    now = network.problem.settings.max_depots
    if now is None or now >= len(network.room):
        return None
    return _by_size(
        lambda n: Remedy(f"Raise max_depots to {now + n}.", settings={"max_depots": now + n}),
        len(network.room) - now,
    )


def min_depots(network: Network) -> Lever | None:
    now = network.problem.settings.min_depots
    if not now:
        return None
    return _by_size(
        lambda n: Remedy(f"Lower min_depots to {now - n}.", settings={"min_depots": now - n}), now
    )


def status(network: Network) -> Lever | None:
    largest_first = np.argsort(-network.room, kind="stable")
    decided = largest_first[(network.must | ~network.allowed)[largest_first]]

    def remedy(depots: Sequence[str]) -> Remedy:
        message = f"Set the status of {listing(depots)} to may."
        return Remedy(message, status=dict.fromkeys(depots, "may"))

    return _by_choice(remedy, [network.problem.depots.ids[i] for i in decided])


def lanes(network: Network) -> Lever | None:
    depots, customers = network.problem.depots.ids, network.problem.customers.ids
    i, j = np.nonzero(~network.is_open)
    order = np.lexsort((-network.room[i], ~network.allowed[i], network.is_open.sum(axis=0)[j]))

    def remedy(opened: Sequence[tuple[str, str]]) -> Remedy:
        named = listing(f"from {depot} to {customer}" for depot, customer in opened)
        return Remedy(f"Open the lane {named}.", opened_lanes=tuple(opened))

    return _by_choice(remedy, [(depots[i[n]], customers[network.served[j[n]]]) for n in order])


def capacity(network: Network) -> Lever | None:
    depots = network.problem.depots
    lacking = np.maximum(network.total - network.room, 0)
    useful = np.maximum(network.useful_stock - network.room, 0) * network.allowed
    if not lacking.any():
        return None
    reaches = network.is_open[:, network.stranded].sum(axis=1)
    order = np.lexsort((-network.room, -reaches, ~network.must, ~network.allowed))

    def remedy(extra: Floats) -> Remedy:
        raised = np.flatnonzero(extra)
        new = tidy((network.room + extra) * network.step)
        changes = listing(
            f"{depots.ids[i]} from {amount(depots.capacity[i])} to {_tons(network, new[i])}"
            for i in raised
        )
        added = _tons(network, (new - depots.capacity)[raised].sum())
        message = f"Add {added} of capacity: raise {changes}."
        return Remedy(message, capacity={depots.ids[i]: float(new[i]) for i in raised})

    def starting_with(first: int) -> Callable[[int], Remedy]:
        queue = np.array([first, *order[order != first]])
        before = np.empty(len(queue))
        before[queue] = useful[queue].cumsum() - useful[queue]
        return lambda steps: remedy(np.clip(steps - before, 0, useful))

    def least(works: Trial) -> Remedy:
        largest = np.isin(np.arange(len(order)), order[: network.most])
        ways = [starting_with(first) for first in order[:DEPOTS_TO_TRY]]
        ways.append(lambda steps: remedy(_off_the_top(useful * largest, steps)))
        best, size = remedy(lacking), int(useful.sum()) + 1
        for way in ways:
            if size > 1 and works(way(size - 1)):
                size = _least_size(way, size - 1, works)
                best = way(size)
        return best

    return Lever(remedy(lacking), least)


def minimums(network: Network) -> Lever | None:
    ids, minimum = np.array(network.problem.customers.ids)[network.served], network.minimum
    # A customer with nothing to fall back on comes first, and then the largest minimums.
    first = minimum * network.stranded

    def remedy(steps: int) -> Remedy:
        cut = _off_the_top(first, steps) + _off_the_top(minimum - first, steps - int(first.sum()))
        new, lowered = tidy((minimum - cut) * network.step), np.flatnonzero(cut)
        changes = listing((f"{ids[j]} to {_tons(network, new[j])}" for j in lowered), most=8)
        return Remedy(
            f"Lower the minimum demands by {_tons(network, steps * network.step)}: {changes}.",
            minimum_demand={str(ids[j]): float(new[j]) for j in lowered},
        )

    return _by_size(remedy, int(minimum.sum())) if minimum.any() else None


# The changes that a planner is likeliest to accept come first.
LEVERS: tuple[MakeLever, ...] = (
    max_depots,
    min_depots,
    status,
    capacity,
    reserve,
    sourcing,
    lanes,
    minimums,
)


def _tons(network: Network, value: float) -> str:
    return with_unit(amount(value), network.problem.settings.amount_unit)


def _off_the_top(values: Floats, steps: int) -> Floats:
    """Takes so many steps from the largest values, levelling them."""
    steps = int(np.clip(steps, 0, values.sum()))
    level = _bisect(lambda at: np.maximum(values - at, 0).sum() <= steps, -1, int(values.max()))
    taken = np.maximum(values - level, 0)
    taken[np.flatnonzero(values >= level)[: int(steps - taken.sum())]] += 1
    return taken


def _by_size(remedy: Callable[[int], Remedy], most: int) -> Lever:
    return Lever(remedy(most), lambda works: remedy(_least_size(remedy, most, works)))


def _by_choice(remedy: Callable[[Sequence[Item]], Remedy], items: list[Item]) -> Lever | None:
    def least(works: Trial) -> Remedy:
        """The shortest run of items that works needs its last one. Keep that, and look again."""
        kept: list[Item] = []
        count = len(items)
        while count and not (kept and works(remedy(kept))):
            count = _least_size(lambda n: remedy([*items[:n], *kept]), count, works) - 1
            kept.insert(0, items[count])
        return remedy(kept)

    return Lever(remedy(items), least) if items else None


def _least_size(remedy: Callable[[int], Remedy], most: int, works: Trial) -> int:
    """Of 1 to `most`, which works. It is usually at or near the least that roughly works."""
    fails = _bisect(lambda size: works(remedy(size), roughly=True), 0, most) - 1
    stride = 1
    while fails + stride < most and not works(remedy(fails + stride)):
        fails, stride = fails + stride, stride * 2
    return _bisect(lambda size: works(remedy(size)), fails, min(fails + stride, most))


def _bisect(holds: Callable[[int], bool | np.bool_], fails: int, works: int) -> int:
    while works - fails > 1:
        middle = (fails + works) // 2
        fails, works = (fails, middle) if holds(middle) else (middle, works)
    return works
