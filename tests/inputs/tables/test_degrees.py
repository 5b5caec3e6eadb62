"""Coordinates with hemispheres, minutes and seconds."""

import pytest

from tests.inputs.forms import faults, from_rows, put, says, warnings


def at(tables, heading, cell):
    put(tables["Depots"], heading, [cell] * 3)
    return tables


@pytest.mark.parametrize(
    ("axis", "cell", "degrees"),
    [
        ("longitude", "1.62° W", -1.62),
        ("longitude", "W 1,625", -1.625),
        ("longitude", "1.5E", 1.5),
        ("longitude", "0°30′W", -0.5),
        ("longitude", "-0°30'", -0.5),
        ("longitude", "东经116°24′", 116.4),
        ("longitude", "58.4 Oeste", -58.4),
        ("longitude", "7.25°", 7.25),
        ("latitude", "52°28'48\"N", 52.48),
        ("latitude", "33º 52’ 12.0” s", -33.87),
        ("latitude", "S33 52.2", -33.87),
        ("latitude", "52 28 48 N", 52.48),
        ("latitude", "52:28:48", 52.48),
        ("latitude", "52d28m48s", 52.48),
        ("latitude", "52d28m48sS", -52.48),
        ("latitude", "12.5 South", -12.5),
    ],
)
def test_an_angle(tables, axis, cell, degrees):
    assert getattr(from_rows(at(tables, axis, cell)).depots, axis)[0] == pytest.approx(degrees)


@pytest.mark.parametrize("cell", ["1.6 N", "7.5° O", "-1.6 W", "1°75'W", "1.5°30'", "52.4, -1.6"])
def test_what_is_no_longitude_is_not_told_to_drop_its_letters(tables, cell):
    says(faults(from_rows, at(tables, "longitude", cell)), "Depots!G2", "-7.5 (for west)")


def test_a_heading_may_give_the_hemisphere(tables):
    problem = from_rows(at(tables, "Longitude (°W)", 1.62))
    assert problem.depots.longitude[0] == -1.62
    says(warnings(problem), "was read as -1.62")
