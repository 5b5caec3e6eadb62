import pytest

from xlrla.sheets.layout.elements import Sheet
from xlrla.sheets.layout.ownership import claim, owned

MARK = "XlrlaSheet_Summary"


@pytest.mark.parametrize(
    ("existing", "names", "title"),
    [
        pytest.param([], {}, "Summary", id="new"),
        pytest.param(["Summary"], {MARK: "=Summary!$A$1"}, "Summary", id="ours"),
        pytest.param(["summary"], {}, "Summary (xlrla)", id="the user's"),
        pytest.param(["Summary"], {MARK: "=#REF!$A$1"}, "Summary (xlrla)", id="made anew"),
        pytest.param(["May", "Summary"], {MARK: "=May!$A$1"}, "Summary (xlrla)", id="renamed"),
        pytest.param(
            ["Summary (xlrla)"],
            {"XlrlaSheet_Summary_xlrla": "='Summary (xlrla)'!$A$1"},
            "Summary (xlrla)",
            id="ours under its second title",
        ),
    ],
)
def test_only_our_own_sheet_is_taken_again(existing, names, title):
    (sheet,) = claim([Sheet("Summary")], existing, names)
    assert sheet.name == title
    marks = {name: area.on(title) for name, area in sheet.names.items()}
    assert owned([*{*existing, title}], marks) == [title]
