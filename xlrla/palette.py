"""The colours of sheets and reports, so that a depot looks the same in both."""

from collections.abc import Iterable
from dataclasses import dataclass

BRAND = "#17375E"  # Titles and header rows; takes white text.
ACCENT = "#2F6DB0"  # Links, and a chart's first series.
TINT = "#EEF3F9"  # Panels and bands behind text.
INK = "#1C2430"
MUTED = "#5A6675"
RULE = "#CFD7E1"
GOOD, GOOD_TINT = "#17694A", "#E6F4EC"
CAUTION, CAUTION_TINT = "#8A5A00", "#FFF5DC"
BAD, BAD_TINT = "#B3261E", "#FCEBEA"

# For chart series that are not depots, in order.
SERIES = (ACCENT, "#B9C4D1", INK, "#7D8896")

# Apart for each kind of colour blindness. Those that share a marker differ in lightness too.
DEPOT_COLOURS = ("#0B4A8B", "#E3A72F", "#C0506B", "#5BB5E0", "#A5C48A", "#2B2B2B", "#6B3F00")
# Named as in Excel. Four shapes and seven colours give 28 styles before one repeats.
DEPOT_MARKERS = ("circle", "square", "triangle", "diamond")


@dataclass(frozen=True)
class DepotStyle:
    """Colour and marker change together, so that either one tells neighbours apart."""

    colour: str
    marker: str


def depot_styles(rented: Iterable[str]) -> dict[str, DepotStyle]:
    """Each rented depot's style, by id. Pass `Result.rented`."""
    return {
        depot: DepotStyle(
            DEPOT_COLOURS[rank % len(DEPOT_COLOURS)], DEPOT_MARKERS[rank % len(DEPOT_MARKERS)]
        )
        for rank, depot in enumerate(rented)
    }
