"""The case study of Fan, Yu, Li, Shang and Ha (2019), Tables 5 to 10."""

from pathlib import Path

BEIJING = Path(__file__).parent / "beijing"
