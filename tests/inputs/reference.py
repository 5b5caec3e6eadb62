"""The reference tables of docs/inputs.md. `python -m tests.inputs.reference` writes them again."""

import re
from pathlib import Path

from xlrla.inputs import limits
from xlrla.inputs.schema import PLAN, TABLES
from xlrla.inputs.tables.labels import label
from xlrla.model.settings import SETTINGS, Settings

PAGE = Path(__file__).parents[2] / "docs" / "inputs.md"
UNITS = Settings(amount_unit="amount", money_unit="money", risk_unit="risk")
KINDS = {
    "number": "0 or more",
    "positive": "above 0",
    "share": "0.1 or 10%",
    "count": "a whole number",
    "switch": "yes, no",
    "text": "text",
}


def markdown(headings, rows):
    lines = [f"| {' | '.join(row)} |" for row in (headings, *rows)]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]])


def columns(table):
    rows = [
        [
            f"`{column.name}`" + ("" if column.required else " (optional)"),
            column.unit_label(UNITS),
            column.meaning,
            ", ".join(column.aliases),
        ]
        for column in table.columns
    ]
    return markdown(["Column", "Unit", "Meaning", "Also headed"], rows)


def default(value):
    if isinstance(value, bool):
        return "yes" if value else "no"
    return label(value) or "none"


def blocks():
    names = [[f"`{table.name}`", f"`{table.file}`", table.meaning] for table in TABLES.values()]
    settings = [
        [
            f"`{one.name}`",
            default(one.default),
            ", ".join(one.choices) or KINDS[one.kind],
            one.meaning,
        ]
        for one in SETTINGS.values()
    ]
    sizes = [[f"{limit.most:,}", limit.of] for limit in limits.ALL]
    return {
        "tables": markdown(["Range, table or sheet", "File", "What it holds"], names),
        "settings": markdown(["Setting", "Default", "Values", "Meaning"], settings),
        "limits": markdown(["At most", "Of"], [*sizes, [f"{limits.STEPS:,}", "steps in a demand"]]),
        **{table.name: columns(table) for table in (*TABLES.values(), PLAN) if table.columns},
    }


def refreshed():
    fresh = blocks()
    return re.sub(
        r"<!-- (\w+) -->\n.*?<!-- /\1 -->",
        lambda block: f"<!-- {block[1]} -->\n{fresh[block[1]]}\n<!-- /{block[1]} -->",
        PAGE.read_text("utf-8"),
        flags=re.DOTALL,
    )


if __name__ == "__main__":
    PAGE.write_text(refreshed(), "utf-8", newline="\n")
