"""What the default solver does to save work. Switching any off changes the time, not the answer."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Shortcuts:
    local_search: bool = True  # Start from a good set.
    capacity: bool = True  # Skip sets that are too small.
    all_depots: bool = True  # See early whether there is any plan at all.
    branch_bounds: bool = True  # Rule out whole branches.
    settling: bool = True  # Decide a depot when the other choice is ruled out.
    listing: bool = True  # Bound a small branch's sets one by one.
    set_bounds: bool = True  # Rule out sets before their LP.
    cores: bool = True  # Look for a plan among few choices first.
    regrets: bool = True  # Drop the choices that the LP's prices rule out.
    priced_outages: bool = True  # Try for a proof from the normal round alone.
    loose_outages: bool = True  # Try for a proof with outages relaxed.
