import io
import sys

import pandas as pd

from tests.cases import tiny
from xlrla.cli import terminal
from xlrla.model.progress import Progress
from xlrla.model.result import Result
from xlrla.model.study import Column, Study, Table


class Screen(io.TextIOBase):
    """A console that knows only the carriage return and the new line."""

    def __init__(self):
        self.lines, self.column = [[]], 0

    def isatty(self):
        return True

    def write(self, text):
        for letter in text:
            if letter == "\n":
                self.lines.append([])
            if letter in "\r\n":
                self.column = 0
            else:
                self.lines[-1][self.column : self.column + 1] = letter
                self.column += 1

    def shown(self):
        return ["".join(line).rstrip() for line in self.lines]


def test_the_progress_line_is_redrawn_and_wiped_without_standard_output(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stderr", screen := Screen())
    with terminal.progress("Wait.") as progress:
        progress(Progress("A stage with a very long name " * 9, 1))
        progress(Progress("Short", 2))
        assert screen.shown() == ["Short, 2 s. Wait."]
        terminal.tell("Hello")
        progress(Progress("Last", 3))
    assert screen.shown() == ["Hello", ""]
    assert capsys.readouterr().out == ""


def test_amounts_are_exact_in_whole_steps_and_else_rounded(capsys):
    frame = pd.DataFrame({"stock": [12.125], "mean": [10.44312]})
    table = Table("Amounts", frame, {name: Column(name, "amount") for name in frame})
    result = Result(problem=tiny(amount_step=0.001), status="stopped")
    study = Study(title="", question="", findings=(), result=result, data=None, tables=(table,))
    terminal.show_study(study, with_tables=True)
    assert capsys.readouterr().out.split()[-2:] == ["12.125", "10.44"]
