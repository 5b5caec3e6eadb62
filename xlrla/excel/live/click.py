"""One click's talk with the add-in: progress, Stop, and waiting for an Excel that is busy."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, TypeVar

from xlrla.excel import system
from xlrla.excel.xlwings_import import xw
from xlrla.model.errors import XlrlaError

T = TypeVar("T")

BEAT_SECONDS = 0.4
PATIENCE_SECONDS = 3600.0  # For a cell that is left half edited, or a dialog left open.
_TRIES = 3


class ExcelGoneError(XlrlaError):
    """The workbook or Excel was closed, or the add-in has given this job up."""


def add_in_macro(app: xw.App, name: str, *arguments: Any) -> Any:
    """Text or a yes or no. What a Mac makes of an empty answer is not to be relied on."""
    answer = app.macro(f"'{system.ADD_IN}'!{name}")(*arguments)
    return answer if isinstance(answer, str | bool) else ""


def calling_excel() -> xw.App:
    """The Excel whose add-in started this process."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        try:
            # On Windows the caller is the add-in itself. A Mac lists no add-in among its books.
            return next(iter(xw.apps)) if system.NAME == "Mac" else xw.Book.caller().app
        except Exception:
            if time.monotonic() > deadline or not _running():
                raise
        time.sleep(BEAT_SECONDS)


class Click:
    """Only the thread that made it may use it, as COM demands."""

    def __init__(self, app: xw.App, token: str) -> None:
        self.app, self._token, self._pid = app, token, app.pid
        self.stop = threading.Event()
        self._is_over = False

    def call(self, macro: str, *arguments: Any) -> Any:
        return add_in_macro(self.app, macro, *arguments)

    def book(self) -> xw.Book:
        """Asked for each time, as the user may have closed it or saved it under a new name."""
        if name := self.call("XlrlaBookName"):
            return self.app.books[name]
        raise ExcelGoneError("The workbook was closed.")

    def beat(self, progress: str) -> bool:
        """Show progress and listen for Stop. False if Excel is too busy to answer."""
        try:
            answer = self.call("XlrlaBeat", self._token, progress[:200])
        except Exception:
            answer = "busy" if self._pid in _running() else "over"
        self._is_over |= answer == "over"
        if answer in ("stop", "over"):
            self.stop.set()
        return answer != "busy"

    def step(self, progress: str, action: Callable[[], T]) -> T:
        """Do something in Excel once it answers, and again if the user's typing gets in between."""
        failures, deadline = 0, time.monotonic() + PATIENCE_SECONDS
        while True:
            while not self.beat(progress) and time.monotonic() < deadline:
                time.sleep(BEAT_SECONDS)
            if self._is_over:
                raise ExcelGoneError("Excel no longer waits for this.")
            try:
                return action()
            except XlrlaError:
                raise
            except Exception:
                failures += self.beat(progress)  # It does not count if Excel has become busy.
                if failures == _TRIES or time.monotonic() > deadline:
                    raise

    def work(self, stage: str, task: Callable[[Callable[[object], None]], T]) -> T:
        """Run `task` on another thread, so that a busy Excel never holds it up.

        It is given a function to which to report its progress.
        """
        latest: list[object] = [stage]

        def note(progress: object) -> None:
            latest[0] = progress

        with ThreadPoolExecutor(1) as thread:
            outcome = thread.submit(task, note)
            while not wait([outcome], BEAT_SECONDS).done:
                self.beat("stopping" if self.stop.is_set() else str(latest[0]))
        return outcome.result()

    @contextmanager
    def holding(self) -> Iterator[None]:
        """No calculation, events or repainting. The add-in puts them back if Python dies."""
        self.call("XlrlaHold")
        try:
            yield
        finally:
            self.call("XlrlaRelease")

    def end(self, message: str) -> None:
        self.step("done", lambda: self.call("XlrlaEnd", self._token, *filter(None, [message])))


def _running() -> list[int]:
    """The process id of each Excel that has a workbook open."""
    return xw.apps.keys()
