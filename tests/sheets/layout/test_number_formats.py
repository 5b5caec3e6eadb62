import pytest

from xlrla.sheets.layout.number_formats import Notation


@pytest.mark.parametrize(
    ("quantity", "values", "shown"),
    [
        ("money", [41_950.031, 0], ["41,950.03", "0.00"]),
        ("money", [2.085934e11], ["208,593,400,000"]),
        ("risk", [4.195e-6, 2e-10], ["4.195E-06", "2.000E-10"]),
        ("risk", [12.5, 0.004], ["12.500", "0.004"]),
        ("money", [0.4, 1_250, 1e20], ["0.40", "1,250.00", "1.000E+20"]),
        ("money", [-3e15, 1e20], ["-3.000E+15", "1.000E+20"]),
        ("risk", [1e-12, 1e20], ["1.000E-12", "1.000E+20"]),
        ("amount", [4, 100], ["4", "100"]),
        ("amount", [4.125, 100], ["4.125", "100.000"]),
        ("amount", [1e15], ["1.000E+15"]),
        ("share", [0.99998, 1e-5], ["99.998%", "0.001%"]),
        ("share", [0.8, 0.015], ["80.0%", "1.5%"]),
        ("share", [1 / 3, 9e-7], ["33.33%", "0.00%"]),
    ],
)
def test_figures_stay_readable(quantity, values, shown):
    assert list(map(Notation.of(quantity, values).show, values)) == shown
