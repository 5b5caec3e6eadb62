"""What OpenStreetMap's tags mean for a truck with dangerous goods. docs/maps.md lists them."""

import math
import re
from collections.abc import Mapping
from enum import IntEnum
from typing import NamedTuple

from xlrla.maps.options import OTHER, Options

Tags = Mapping[str, str]


class Access(IntEnum):
    OPEN = 0
    LAST_RESORT = 1  # Only to reach a site that has no better road.
    CLOSED = 2


class Way(NamedTuple):
    """What routing needs to know of a road."""

    road_class: str = OTHER
    penalty: float = 1.0  # In choosing a route, its risk counts this many times.
    last_resort: bool = False
    forward: bool = True
    backward: bool = True
    tunnel_category: str = ""  # B to E, if some dangerous goods are banned from it.
    hard_to_join: bool = False  # No drive opens onto a motorway, a bridge or a tunnel.


_MAIN = ("motorway", "trunk", "primary", "secondary", "tertiary")
# By the value of `highway`: the class that sets its release rate, and its penalty.
HIGHWAYS = {
    **{name + ending: (name, 1.0) for name in _MAIN for ending in ("", "_link")},
    "unclassified": ("unclassified", 1.1),
    "road": ("unclassified", 1.5),
    "residential": ("residential", 1.5),
    "living_street": ("residential", 10.0),
    "service": ("service", 10.0),
    "track": ("track", 10.0),
}
_VEHICLES = ("hgv", "motor_vehicle", "vehicle", "access")  # The first that is tagged decides.
_ACCESS = {
    **dict.fromkeys(("yes", "designated", "permissive", "official", "unknown"), Access.OPEN),
    **dict.fromkeys(
        ("destination", "delivery", "customers", "local", "discouraged"), Access.LAST_RESORT
    ),
}
_BLOCKS = {
    *("block", "bollard", "bus_trap", "chain", "cycle_barrier", "debris", "jersey_barrier"),
    *("kissing_gate", "log", "motorcycle_barrier", "stile", "sump_buster", "turnstile"),
}
_WEIGHTS = ("maxweight", "maxweight:hgv", "maxweightrating", "maxweightrating:hgv")
_TONNES = {"": 1.0, "t": 1.0, "kg": 0.001, "st": 0.907185, "lbs": 0.000453592}
_METRES = {"": 1.0, "m": 1.0, "ft": 0.3048}
_MEASURE = re.compile(r"(\d+(?:[.,]\d+)?) ?([a-z]*)")
_FEET = re.compile(r"(\d+)' ?(?:(\d+)\")?")
_ABOVE_WEIGHT = re.compile(r"(\w+) ?@ ?\(?weight(?:rating)? ?>=? ?([\d.]+) ?t?\)?")
_EXCEPT_LOCAL = re.compile(r"none ?@ ?\(?(destination|delivery)")


def read_way(tags: Tags, options: Options) -> Way | None:
    """None if the truck may not use it in either direction."""
    highway = tags["highway"]
    unusable = (
        tags.get("area") == "yes"
        or tags.get("service") == "emergency_access"
        or tags.get("smoothness") == "impassable"
    )
    category = _tunnel_category(tags)
    # A load may not pass a tunnel of its own letter, or of a later one.
    if unusable or (options.tunnel_code and category >= options.tunnel_code):
        return None
    forward, backward = (
        _access(tags, direction, options) if allowed else Access.CLOSED
        for direction, allowed in zip((":forward", ":backward"), _directions(tags), strict=True)
    )
    usable = [access for access in (forward, backward) if access != Access.CLOSED]
    if not usable:
        return None
    road_class, penalty = HIGHWAYS[highway]
    designated = "designated" in (tags.get("hgv"), tags.get("hazmat"))
    farm_track = highway == "track" and not designated and tags.get("hgv") != "yes"
    return Way(
        road_class=road_class,
        penalty=1.0 if designated else penalty,
        last_resort=farm_track or Access.LAST_RESORT in usable,
        forward=forward != Access.CLOSED,
        backward=backward != Access.CLOSED,
        tunnel_category=category,
        hard_to_join=road_class == "motorway"
        or any(tags.get(key, "no") != "no" for key in ("tunnel", "bridge")),
    )


def blocks(tags: Tags, options: Options) -> bool:
    """Whether a barrier on the road stops the truck. A gate that says nothing does not."""
    if tags["barrier"] in _BLOCKS and not any(key in tags for key in _VEHICLES):
        return True
    return _access(tags, "", options) == Access.CLOSED


def _directions(tags: Tags) -> tuple[bool, bool]:
    """Whether traffic may go forward, and backward."""
    implied = tags["highway"] == "motorway" or tags.get("junction") in ("roundabout", "circular")
    keys = ("oneway:hgv", "oneway:motor_vehicle", "oneway")
    oneway = next((tags[key] for key in keys if key in tags), "yes" if implied else "no")
    if oneway == "reversible":  # Its direction changes with the time of day.
        return False, False
    return oneway not in ("-1", "reverse"), oneway not in ("yes", "true", "1")


def _access(tags: Tags, direction: str, options: Options) -> Access:
    """The strictest of the rules for the vehicle, for its load and for its size."""

    def tagged(key: str) -> str | None:
        return tags.get(key + direction, tags.get(key))

    values = [next(filter(None, map(tagged, _VEHICLES)), "yes")]
    if tagged("motorcar") == "no" and not tagged("hgv"):
        values.append("no")
    # Finland's group A takes in even small loads.
    load = ("hazmat", "hazmat:A", *(f"hazmat:{kind}" for kind in options.goods))
    values += filter(None, map(tagged, load))
    if tags.get("hazmat:conditional", "").startswith("no"):  # Banned at times that we cannot know.
        values.append("destination")
    for condition in tags.get("hgv:conditional", "").split(";"):
        above = _ABOVE_WEIGHT.fullmatch(condition.strip())
        if above and options.truck_weight > _measure(above[2], _TONNES):
            values.append(above[1])
    for key in _WEIGHTS:
        if options.truck_weight > _measure(tagged(key), _TONNES):
            excepted = _EXCEPT_LOCAL.search(tags.get(f"{key}:conditional", ""))
            values.append("destination" if excepted else "no")
    if options.truck_height > min(_height(tagged(k)) for k in ("maxheight", "maxheight:physical")):
        values.append("no")
    return max(
        min(_ACCESS.get(one.strip(), Access.CLOSED) for one in value.split(";")) for value in values
    )


def _tunnel_category(tags: Tags) -> str:
    """The category as it is tagged, or else the last of the tunnel codes that are banned."""
    keys = ("hazmat:adr_tunnel_cat", "hazmat:tunnel_cat")
    stated = [tags.get(key, "").strip().upper() for key in keys]
    banned = (code for code in "BCDE" if code in stated or tags.get(f"hazmat:{code}") == "no")
    return max(banned, default="")


def _measure(text: str | None, units: Mapping[str, float]) -> float:
    """Infinite for a limit that is absent or is no figure, such as "none" and "default"."""
    match = _MEASURE.fullmatch(text.strip()) if text else None
    if match is None or match[2] not in units:
        return math.inf
    return float(match[1].replace(",", ".")) * units[match[2]]


def _height(text: str | None) -> float:
    if text and (feet := _FEET.fullmatch(text.strip())):
        return 0.3048 * int(feet[1]) + 0.0254 * int(feet[2] or 0)
    return _measure(text, _METRES)
