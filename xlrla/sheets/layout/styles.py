"""The styles that all sheets share."""

from xlrla import palette
from xlrla.sheets.layout.elements import Style

WHITE = "#FFFFFF"
INPUT_FILL, INPUT_RULE, INPUT_INK, INPUT_TAB = "#FFFBE8", "#E6DDB5", "#123F8C", "#E8C547"

PAD = "_)_)"  # Ends a number format. LibreOffice loses an indent on the right.

TEXT = Style(colour=palette.INK, align="left", vertical="center", indent=1)
NUMBER = Style(colour=palette.INK, align="right", vertical="center", indent=0)
WRAPPED = Style(wrap=True)
LITERAL = Style(number_format="@")  # What is typed here stays text: 007, 1-2, =1+1.
STRONG = Style(bold=True)
QUIET = Style(colour=palette.MUTED)
SMALL = Style(colour=palette.MUTED, size=9)
LINK = Style(colour=palette.ACCENT, bold=True)

TITLE = Style(colour=palette.BRAND, bold=True, size=20)
HEADING = Style(colour=palette.BRAND, bold=True, size=13, vertical="bottom")
HEADER = Style(colour=WHITE, fill=palette.BRAND, bold=True, wrap=True, indent=1)
OPTIONAL_HEADER = Style(fill=palette.MUTED, bold=False)
ROW = Style(rule=palette.RULE)
PANEL = Style(fill=palette.TINT)
INPUT = Style(colour=INPUT_INK, fill=INPUT_FILL, rule=INPUT_RULE, sides=INPUT_RULE)

GOOD = Style(colour=palette.GOOD, fill=palette.GOOD_TINT)
CAUTION = Style(colour=palette.CAUTION, fill=palette.CAUTION_TINT)
BAD = Style(colour=palette.BAD, fill=palette.BAD_TINT)
