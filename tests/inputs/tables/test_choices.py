"""Other words for a status."""

import pytest

from tests.inputs.forms import faults, from_rows, put, says, warnings


@pytest.mark.parametrize(
    "words",
    [
        ("Candidate", "Required", "Excluded"),
        ("Consider", "Include", "Exclude"),
        ("can", "MANDATORY", "can not"),
        ("optional", "Fixed", "must not"),
        ("Potential", "Open", "Closed"),
        ("Kandidat", "Pflicht", "gesperrt"),
        ("Candidate site", "Forced in", "Do not rent"),
        ("maybe", "must-use", "can’t"),
    ],
)
def test_common_words_are_read_and_that_is_said(tables, words):
    put(tables["Depots"], "status", words)
    problem = from_rows(tables)
    assert problem.depots.status == ("may", "must", "cannot")
    says(warnings(problem), f'"{words[1]}" as must')


@pytest.mark.parametrize("word", ["Existing", "Active", "yes", "Candidates?", "cancelled", "mustn"])
def test_an_unclear_word_gets_the_meanings_and_no_opposite(tables, word):
    put(tables["Depots"], "status", [word, None, None])
    (fault,) = faults(from_rows, tables)
    assert "to let the plan decide" in fault
    assert "Did you mean" not in fault


def test_a_slip_of_the_pen_gets_a_suggestion(tables):
    put(tables["Depots"], "status", ["canot", None, None])
    says(faults(from_rows, tables), 'Did you mean "cannot"?')
