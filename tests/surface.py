"""What programs can rely on, as one line for each name, argument, flag, JSON key and column.

It uses only the public API, so it runs against any version. With a release installed,
`python tests/surface.py FILE` writes that release's lines.
"""

import inspect
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields, is_dataclass
from pathlib import Path

import openpyxl
import pandas as pd

import xlrla
from xlrla.cli import main

CASE = Path(__file__).parent / "fixtures" / "format-1" / "case"


def surface():
    problem = xlrla.read(CASE)
    parts = (_api(), _commands(), _settings(problem), _results(problem), _studies(problem))
    return sorted({line for part in parts for line in part})


def _api():
    for name in xlrla.__all__:
        public = getattr(xlrla, name)
        yield f"name {name}"
        if inspect.isfunction(public):
            yield from _arguments(name, public)
        elif inspect.isclass(public) and issubclass(public, Exception):
            yield from (f"error {name} is a {base.__name__}" for base in public.__mro__[1:-2])
        elif is_dataclass(public):
            yield from _attributes(name, public)


def _arguments(name, function):
    for place, own in enumerate(inspect.signature(function).parameters.values()):
        where = place if own.kind is own.POSITIONAL_OR_KEYWORD else own.kind.name.lower()
        default = "" if own.default is own.empty else f" = {own.default!r}"
        yield f"argument {name}: {where} {own.name}{default}"


def _attributes(name, kind):
    names = {*dir(kind), *(field.name for field in fields(kind))}
    return (f"attribute {name}.{own}" for own in names if not own.startswith("_"))


def _commands():
    for name, command in main.commands.items():
        yield f"command {name}"
        for own in command.params:
            takes = "alone" if getattr(own, "is_flag", False) else "with a value"
            for flag in (*own.opts, *own.secondary_opts):
                yield f"flag {name} {flag} {takes}{', required' if own.required else ''}"
            choices = getattr(own.type, "choices", ())
            yield from (f"flag {name} {own.opts[0]} {choice}" for choice in choices)


def _settings(problem):
    return (f"setting {field.name} = {field.default!r}" for field in fields(problem.settings))


def _results(problem):
    result, no_plan = xlrla.solve(problem), xlrla.solve(problem, budget=1)
    yield from _keys("solve", result.to_dict())
    yield from _keys("no plan", no_plan.to_dict())
    for name in ("stock", "allocation", "contingency", "scenarios"):
        yield from _columns(f"Result.{name}", getattr(result, name))
    yield from _attributes("Diagnosis", type(no_plan.diagnosis))
    yield from _attributes("Remedy", type(no_plan.diagnosis.remedies[0]))
    with tempfile.TemporaryDirectory() as folder:
        plan = xlrla.write_plan(result, Path(folder, "plan.csv"))
        yield from _columns("plan file", pd.read_csv(plan, encoding="utf-8-sig"))
        yield from _names("results", xlrla.write_results(result, Path(folder, "results.xlsx")))
        yield from _names("template", xlrla.write_template(Path(folder, "case.xlsx"), problem))


def _studies(problem):
    rented = pd.DataFrame({"depot": problem.depots.ids})
    with ThreadPoolExecutor(1) as executor:
        options = {"evaluate": {"plan": rented}, "sensitivity": {"runs": 1, "executor": executor}}
        for name in ("compare", "frontier", "alternatives", "sensitivity", "stress", "evaluate"):
            study = getattr(xlrla, name)(problem, **options.get(name, {}))
            yield f"title {name}: {study.title}"
            yield from _keys(name, study.data)
            for place, table in enumerate(study.tables):
                yield from _columns(f"{name} table {place}, {table.title}", table.frame)


def _keys(path, value):
    """Below a result that a study holds, its keys are those of `solve`."""
    if isinstance(value, dict):
        known = "cost_parts" in value and path not in ("solve", "no plan")
        for key, inner in value.items():
            yield from [f"key {path}.{key}"] if known else _keys(f"{path}.{key}", inner)
    elif isinstance(value, list | tuple):
        yield f"key {path}: list"
        for inner in value:
            yield from _keys(f"{path}[]", inner)
    else:
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        yield f"key {path}: {'number' if is_number else type(value).__name__}"


def _columns(name, frame):
    return (f"column {name}: {place} {column}" for place, column in enumerate(frame.columns))


def _names(name, path):
    book = openpyxl.load_workbook(path)
    yield from (f"sheet {name}: {sheet}" for sheet in book.sheetnames)
    yield from (f"range {name}: {own}" for own in book.defined_names)
    yield from (f"range {name}: {own}" for sheet in book for own in sheet.tables)


if __name__ == "__main__":
    Path(sys.argv[1]).write_text("\n".join(surface()) + "\n", "utf-8", newline="\n")
