import pytest

from xlrla.model.steps import finest_step
from xlrla.model.wording import amount, listing, number, percent


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (number(41_950.031), "41,950.03"),
        (number(0.012345), "0.01235"),
        (number(4.195e-6), "4.195e-06"),
        (number(-0.0), "0.00"),
        (amount(1200.5), "1,200.5"),
        (amount(100), "100"),
        (percent(0.1), "10%"),
        (percent(0.00003), "0.003%"),
        (listing("ABC"), "A, B and C"),
        (listing("ABCDE", most=3), "A, B and 3 more"),
    ],
)
def test_figures_read_well_at_any_size(text, expected):
    assert text == expected


def test_the_step_is_the_finest_decimal_in_use():
    assert [finest_step(some) for some in ([4, 10], [4, 0.1 * 3], [2.25, 1])] == [1, 0.1, 0.01]


def test_a_tiny_percentage_is_written_out():
    assert (percent(8.1e-7), percent(-5e-9)) == ("0.000081%", "-0.0000005%")
