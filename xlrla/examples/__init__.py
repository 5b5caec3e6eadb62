"""Cases that come with xlrla, each a folder of CSV files for `xlrla.read`."""

from pathlib import Path

# The case study of Fan, Yu, Li, Shang and Ha (2019), Tables 5 to 10.
BEIJING = Path(__file__).parent / "beijing"
# Chlorine for waterworks, under every operating rule. The towns are real, and all else is made up.
SEVERN = Path(__file__).parent / "severn"

CASES = {"beijing": BEIJING, "severn": SEVERN}
