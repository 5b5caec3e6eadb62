"""Sharing large array work between two cores. numpy lets go of the GIL, and threads, unlike
processes, can be started anywhere, Excel's formula server included.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Part = TypeVar("Part")
Outcome = TypeVar("Outcome")

THREADS = 2


def on_both_cores(work: Callable[[Part], Outcome], parts: Sequence[Part]) -> list[Outcome]:
    """The parts are independent and their outcomes come in order, so every run is the same."""
    if len(parts) < 2 or THREADS < 2:
        return [work(part) for part in parts]
    with ThreadPoolExecutor(THREADS, thread_name_prefix="xlrla-bounds") as pool:
        return list(pool.map(work, parts))
