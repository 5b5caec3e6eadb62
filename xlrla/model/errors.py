"""The mistakes that a user can mend. Anything else that is raised is a bug."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Place:
    """A cell of a sheet, a line of a file or a row of a DataFrame."""

    label: str
    sheet: str | None = None  # With `cell`, what a link in a workbook points at.
    cell: str | None = None


@dataclass(frozen=True)
class Fault:
    """Something wrong, doubtful or assumed in the input."""

    message: str  # Quotes the value, and gives the rule and the remedy.
    place: Place | None = None

    def __str__(self) -> str:
        return f"{self.place.label}: {self.message}" if self.place else self.message


class XlrlaError(Exception):
    """An error whose message is meant for the user."""


class InputError(XlrlaError, ValueError):
    """The input has faults. `faults` lists them all."""

    def __init__(self, faults: Iterable[Fault] | str) -> None:
        self.faults = (Fault(faults),) if isinstance(faults, str) else tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class OutputError(XlrlaError):
    """A file could not be written. What was there before is untouched."""
