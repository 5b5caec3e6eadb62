"""How long reading, writing and whole commands take. Each figure is the best of three."""

import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import xlrla
from benchmarks.bench import Rows
from benchmarks.generator import network
from xlrla.cli.solving import STUDY_NAMES
from xlrla.examples import BEIJING
from xlrla.inputs import from_frames, read
from xlrla.inputs.schema import TABLES
from xlrla.model.problem import Problem
from xlrla.sheets import write_template

RUNS = 3


def sites(depots: int, customers: int, rng: np.random.Generator) -> tuple[pd.DataFrame, ...]:
    """Reading takes as long whatever the figures are, so they need not make a sensible network."""
    of_depots = ["capacity", "rental_cost", "inventory_risk", "inventory_cost"]
    of_customers = ["demand", "shortage_penalty"]
    return (
        pd.DataFrame(rng.integers(50, 500, (depots, 4)), columns=of_depots).assign(
            id=[f"D{n}" for n in range(depots)], disruption_probability=0.5 / depots
        ),
        pd.DataFrame(rng.integers(2, 20, (customers, 2)), columns=of_customers).assign(
            id=[f"C{n}" for n in range(customers)], minimum_demand=1
        ),
    )


def with_matrices(depots: int, customers: int) -> Problem:
    rng = np.random.default_rng(0)
    depot_rows, customer_rows = sites(depots, customers, rng)
    cost, risk = (
        pd.DataFrame(values.round(2), index=customer_rows["id"], columns=depot_rows["id"])
        for values in rng.uniform(10, 2_000, (2, customers, depots))
    )
    return from_frames(depot_rows, customer_rows, cost, risk)


def with_roads(depots: int, customers: int, count: int) -> Problem:
    """A square grid of streets, whose routes have about as many roads as any network's."""
    rng = np.random.default_rng(0)
    side = int((count / 2) ** 0.5) + 2
    nodes = np.arange(side * side).reshape(side, side)
    starts = np.concatenate([nodes[:, :-1].ravel(), nodes[:-1].ravel()])
    ends = np.concatenate([nodes[:, 1:].ravel(), nodes[1:].ravel()])
    northern = np.argsort(ends)[:count]
    starts, ends = starts[northern], ends[northern]
    roads = pd.DataFrame({"from": starts, "to": ends}).assign(
        length=rng.uniform(0.1, 5, count).round(2),
        accident_probability=rng.uniform(1e-7, 5e-6, count),
        consequence=rng.integers(0, 20_000, count),
    )
    placed = (
        rows.assign(node=rng.choice(starts, len(rows))) for rows in sites(depots, customers, rng)
    )
    return from_frames(*placed, roads=roads, settings={"cost_per_distance": 1})


def cases() -> Iterator[tuple[str, Problem]]:
    yield "Beijing, 6 × 50", read(BEIJING)
    yield "50 × 1,000", with_matrices(50, 1_000)
    yield "50 × 10,000", with_matrices(50, 10_000)
    yield "50 × 1,000 on 50,000 roads", with_roads(50, 1_000, 50_000)


def write_folder(problem: Problem, folder: Path) -> Path:
    for name, frame in problem.tables.items():
        frame.to_csv(folder / TABLES[name].file, index=TABLES[name].entry is not None)
    (folder / "settings.csv").write_text(f"cost_per_distance,{problem.settings.cost_per_distance}")
    return folder


def seconds(work: Callable[[], object]) -> str:
    return f"{min(timeit.repeat(work, 'gc.enable()', repeat=RUNS, number=1)):.2f}"


def reading() -> Rows:
    yield ["Case", "CSV folder (s)", "Workbook (s)"]
    for name, problem in cases():
        with tempfile.TemporaryDirectory() as scratch:
            folder = write_folder(problem, Path(scratch))
            paths = folder, write_template(folder / "case.xlsx", problem)
            for path in paths:
                np.testing.assert_allclose(read(path).lanes.risk, problem.lanes.risk)
            yield [name, *(seconds(partial(read, path)) for path in paths)]


def writing() -> Rows:
    yield ["Case", "Template (s)", "Results (s)", "Into the case's workbook (s)", "PDF (s)"]
    for problem in (read(BEIJING), network(50, 1_000, 1)):
        with tempfile.TemporaryDirectory() as scratch:
            case = Path(scratch) / "case.xlsx"
            template = seconds(partial(write_template, case, problem))
            result = xlrla.solve(read(case))
            writers = (
                partial(xlrla.write_results, result, case.with_name("results.xlsx")),
                partial(xlrla.write_into, result, case),
                partial(xlrla.write_report, result, case.with_name("report.pdf")),
            )
            yield [problem.name, template, *map(seconds, writers)]


def commands() -> Rows:
    """From the start of the process to its end."""
    yield ["Command", "Seconds"]
    studies = (f"{name} CASE --json" for name in STUDY_NAMES)
    for line in ("--help", "solve CASE --json", "solve CASE --report plan.pdf", *studies):
        words = [str(BEIJING) if word == "CASE" else word for word in line.split()]
        with tempfile.TemporaryDirectory() as scratch:
            quietly = {"cwd": scratch, "capture_output": True, "check": True}
            run = partial(subprocess.run, [sys.executable, "-m", "xlrla", *words], **quietly)
            yield [f"`xlrla {line}`", seconds(run)]
