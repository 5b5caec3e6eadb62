import pytest

from xlrla.maps import Options
from xlrla.maps.tags import blocks, read_way


def tags_of(text):
    return dict(pair.split("=", 1) for pair in text.split(" & ") if pair)


def use(text, **options):
    way = read_way({"highway": "primary", **tags_of(text)}, Options(radius=500, **options))
    if way is None:
        return "closed"
    direction = "open" if way.forward and way.backward else "forward" if way.forward else "backward"
    return "last resort" if way.last_resort else direction


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ("", "open"),
        ("oneway=yes", "forward"),
        ("oneway=-1", "backward"),
        ("oneway=reversible", "closed"),
        ("oneway=alternating", "open"),
        ("oneway=yes & oneway:hgv=no", "open"),
        ("junction=roundabout", "forward"),
        ("highway=motorway", "forward"),
        ("highway=motorway & oneway=no", "open"),
        ("access=private", "closed"),
        ("access=no & hgv=yes", "open"),
        ("access=yes & hgv=no", "closed"),
        ("vehicle=no & motor_vehicle=permissive", "open"),
        ("motor_vehicle=agricultural;forestry", "closed"),
        ("motor_vehicle=agricultural; delivery", "last resort"),
        ("motorcar=no", "closed"),
        ("hgv=destination", "last resort"),
        ("hgv:forward=no", "backward"),
        ("hgv:conditional=no @ (weight>7.5)", "closed"),
        ("hgv:conditional=no @ (weight>26)", "open"),
        ("hgv:conditional=no @ (22:00-06:00)", "open"),
        ("hazmat=no", "closed"),
        ("hazmat=no & hgv=designated", "closed"),
        ("hazmat=designated & hgv=no", "closed"),
        ("hazmat=destination", "last resort"),
        ("hazmat:backward=no", "forward"),
        ("hazmat:conditional=no @ (06:00-20:00)", "last resort"),
        ("hazmat:water=no", "open"),
        ("maxweight=7.5", "closed"),
        ("maxweight=7,5 t", "closed"),
        ("maxweight=18", "open"),
        ("maxweight=19 st", "closed"),
        ("maxweight=40000 lbs", "open"),
        ("maxweight=7.5 & maxweight:conditional=none @ destination", "last resort"),
        ("maxheight=3.2", "closed"),
        ("maxheight=11'5\"", "closed"),
        ("maxheight=11'6\"", "open"),
        ("maxheight=default", "open"),
        ("highway=track", "last resort"),
        ("highway=track & hgv=yes", "open"),
        ("highway=service & area=yes", "closed"),
    ],
)
def test_what_a_truck_may_use(tags, expected):
    assert use(tags) == expected


@pytest.mark.parametrize("key", ["hazmat:adr_tunnel_cat", "hazmat:tunnel_cat"])
@pytest.mark.parametrize(
    ("code", "banned"),
    [(None, ""), ("(-)", ""), ("B", "BCDE"), ("C5000D", "CDE"), ("(d/e)", "DE"), ("E", "E")],
)
def test_a_code_is_banned_from_its_own_category_and_later_ones(key, code, banned):
    closed = [one for one in "ABCDE" if use(f"{key}={one}", tunnel_code=code) == "closed"]
    assert "".join(closed) == banned


@pytest.mark.parametrize(
    ("tags", "banned"),
    [("hazmat:E=no", "BCDE"), ("hazmat:B=no & hazmat:C=no & hazmat:D=yes", "BC")],
)
def test_a_ban_on_one_code_takes_in_the_more_dangerous_ones(tags, banned):
    assert "".join(code for code in "BCDE" if use(tags, tunnel_code=code) == "closed") == banned


def test_the_load_and_the_truck_decide_the_rest():
    assert use("hazmat:water=no", goods="water") == "closed"
    assert use("hazmat:explosive=no", goods="water") == "open"
    assert use("maxweight=7.5 & maxheight=3.2", truck_weight=7.5, truck_height=3) == "open"


@pytest.mark.parametrize(
    ("tags", "blocked"),
    [
        ("barrier=bollard", True),
        ("barrier=bollard & hgv=delivery", False),
        ("barrier=gate", False),
        ("barrier=gate & access=private", True),
        ("barrier=height_restrictor & maxheight=2.1", True),
    ],
)
def test_barriers(tags, blocked):
    assert blocks(tags_of(tags), Options(radius=500)) == blocked
