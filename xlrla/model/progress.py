"""How a running job reports, and how it is told to stop."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from xlrla.model.wording import number, percent


@dataclass(frozen=True)
class Progress:
    """A job's stage, and the value of its best plan so far with a bound on the best there is."""

    stage: str
    seconds: float
    best: float | None = None
    bound: float | None = None

    @property
    def gap(self) -> float | None:
        if self.best is None or self.bound is None:
            return None
        return max(self.best - self.bound, 0) / self.best if self.best else 0.0

    def __str__(self) -> str:
        parts = [self.stage]
        if self.best is not None:
            parts.append(f"best {number(self.best)}")
        if self.gap is not None:
            parts.append(f"gap {percent(self.gap)}")
        return ", ".join([*parts, f"{self.seconds:.0f} s"])


# Both are used a few times a second, and only on the thread that started the job.
OnProgress = Callable[[Progress], None]


class StopFlag(Protocol):
    """Such as a `threading.Event`."""

    def is_set(self) -> bool: ...
