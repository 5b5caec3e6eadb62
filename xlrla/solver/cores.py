"""Sharing numpy's work between two cores. It lets go of Python's lock for large arrays."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Result = TypeVar("Result")


def on_two_cores(tasks: Sequence[Callable[[], Result]]) -> list[Result]:
    """The results in order. The tasks must share nothing that they change."""
    if len(tasks) < 2:
        return [task() for task in tasks]
    with ThreadPoolExecutor(2, "xlrla-bounds") as cores:
        return list(cores.map(lambda task: task(), tasks))
