import pytest

from xlrla.maps import Options
from xlrla.model.errors import InputError


def test_typed_text_is_read_as_people_type_it():
    options = Options(radius="1,600", max_detour="25%", truck_weight="7,5", release_rate="2e-7")
    assert (options.radius, options.max_detour, options.truck_weight) == (1600, 0.25, 7.5)
    assert options.rate("motorway") == 2e-7


def test_the_default_rate_is_5e_7_a_mile_on_every_class_that_has_no_other():
    options = Options(radius=800, release_rate={"Motorway": 1e-7})
    assert options.rate("motorway") == 1e-7
    assert options.rate("service") * 1.609344 == pytest.approx(5e-7)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"radius": 0.8}, "The radius is 0.8. .* in metres"),
        ({"radius": ""}, "The radius is missing"),
        ({"radius": "800 m"}, 'The radius is "800 m"'),
        ({"radius": float("inf")}, "The radius is"),
        ({"release_rate": 0}, "The release rate is 0"),
        ({"release_rate": "nan"}, "The release rate is"),
        ({"release_rate": {"motorways": 1e-7}}, 'Did you mean "motorway"'),
        ({"max_detour": 20}, "such as 20%"),
        ({"max_detour": -0.1}, "such as 20%"),
        ({"tunnel_code": "F"}, "Give B, C, D or E"),
        ({"goods": ["acid"]}, "Give water or explosive"),
    ],
)
def test_a_wrong_figure_is_quoted_with_its_rule(given, message):
    with pytest.raises(InputError, match=message):
        Options(**{"radius": 800, **given})


def test_all_faults_come_together():
    with pytest.raises(InputError) as raised:
        Options(radius=-1, truck_height=40, tunnel_code="X")
    assert len(raised.value.faults) == 3
