"""The command in a Windows console: Ctrl-C, pipes, code pages and file names."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from computer import run

import xlrla
from benchmarks.generator import network
from tests.cases import tiny
from tests.inputs.forms import renamed, saved, tables_of, workbook
from xlrla.examples import BEIJING

# Runs the command in this console, and presses Ctrl-C once it has a plan. Windows gives the key to
# every process of the console, and to each handler that a library such as SCIP's has set.
PRESSING_CTRL_C = """
import contextlib, ctypes, sys, threading
from xlrla.cli import terminal

kernel = ctypes.windll.kernel32
kernel.SetConsoleCtrlHandler(None, False)
key = threading.Timer(0.5, kernel.GenerateConsoleCtrlEvent, (0, 0))

def press_soon(now):
    has_found = now.best is not None if sys.argv[1] == "solve" else now.stage.startswith("Run")
    if has_found and not now.stage.startswith("Run 0") and key.ident is None:
        key.start()

terminal.progress = lambda *_: contextlib.nullcontext(press_soon)
from xlrla.cli import main
main()
"""


def interrupted(*arguments):
    ended = subprocess.run(
        [sys.executable, "-c", PRESSING_CTRL_C, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        timeout=600,
        creationflags=subprocess.CREATE_NO_WINDOW,  # A console of its own.
    )
    assert (ended.returncode, "forrtl" in ended.stderr) == (0, False), ended.stderr
    assert "Traceback" not in ended.stderr
    return json.loads(ended.stdout)


def test_ctrl_c_in_a_solve_keeps_the_plan():
    xlrla.write_template("large.xlsx", network(60, 600, 1))
    flags = ["--gap", 0, "--time-limit", 500, "--json", "--out", "out.xlsx"]
    result = interrupted("solve", "large.xlsx", *flags)
    assert (result["status"], result["stop_reason"]) == ("feasible", "interrupted")
    assert Path("out.xlsx").stat().st_size


def test_ctrl_c_in_a_study_keeps_what_it_has():
    flags = ["--runs", 500, "--time-limit", 500, "--json", "--out", "out.xlsx"]
    study = interrupted("sensitivity", BEIJING, *flags)
    assert (study["plan"]["status"], study["unfinished"] > 0) == ("optimal", True)
    assert Path("out.xlsx").stat().st_size


@pytest.fixture
def case(tmp_path):
    return saved(workbook(renamed(tables_of(tiny()), {"D1": "通州", "D2": "顺义"})), tmp_path)


def test_a_closed_pipe_still_leaves_the_files(case):
    command = ["xlrla", "solve", case, "--out", "out.xlsx"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        errors = process.stderr.read()
    assert (process.returncode, b"Traceback" in errors) == (0, False), errors
    assert Path("out.xlsx").stat().st_size


def test_redirected_output_keeps_names_in_any_script(case):
    output = run("xlrla", "solve", case).stdout
    assert "通州" in output or "顺义" in output


def test_a_name_that_windows_refuses_is_refused_before_solving(case):
    refused = run("xlrla", "solve", case, "--out", "a?b.xlsx")
    assert (refused.returncode, "Risk" in refused.stdout) == (2, False), refused.stdout
    assert "no such name" in refused.stdout


# Runs a command with only its standard error on this console. Prints what the screen showed at
# any time, and what it shows at the end.
WATCHING_THE_SCREEN = """
import json, msvcrt, os, subprocess, sys, time, win32console

console = os.open("CONOUT$", os.O_RDWR)
screen = win32console.PyConsoleScreenBufferType(msvcrt.get_osfhandle(console))

def shown():
    return screen.ReadConsoleOutputCharacter(800, win32console.PyCOORDType(0, 0)).strip()

command, seen = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=console), set()
while command.poll() is None:
    seen.add(shown())
    time.sleep(0.05)
print(json.dumps([sorted(seen), shown()]))
"""


def test_the_progress_line_is_wiped_when_only_the_output_is_redirected():
    command = ["xlrla", "sensitivity", BEIJING, "--runs", 1, "--json"]
    watched = run(
        sys.executable,
        "-c",
        WATCHING_THE_SCREEN,
        *command,
        creationflags=subprocess.CREATE_NO_WINDOW,
    )
    seen, last = json.loads(watched.stdout)
    assert any("Ctrl-C keeps" in screen for screen in seen)
    assert last == ""
