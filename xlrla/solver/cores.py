"""Sharing numpy's work between two cores. It lets go of Python's lock for large arrays."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController

Result = TypeVar("Result")

_lock, _limit, _searches = threading.Lock(), ExitStack(), set[object]()


def on_two_cores(tasks: Sequence[Callable[[], Result]]) -> list[Result]:
    """The results in order. The tasks must share nothing that they change."""
    if len(tasks) < 2:
        return [task() for task in tasks]
    with ThreadPoolExecutor(2, "xlrla-bounds") as cores:
        return list(cores.map(lambda task: task(), tasks))


@contextmanager
def without_blas_threads() -> Iterator[None]:
    """On matrices this small they only spin, and take the second core from the search.

    The setting is the whole process's, so it is put back when the last search ends.
    """
    search = object()
    with _lock:
        if not _searches:
            _limit.enter_context(_libraries().limit(limits=1, user_api="blas"))
        _searches.add(search)
    try:
        yield
    finally:
        with _lock:
            _searches.remove(search)
            if not _searches:
                _limit.close()


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()
