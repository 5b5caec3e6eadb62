"""Programs outside Python that some tests drive."""

import os
import shutil

import pytest


def program(name):
    """The program's path. Without it the test skips, but fails where `.ci/run` installed it."""
    path = shutil.which(name)
    if path is None:
        outcome = pytest.fail if os.environ.get("XLRLA_TEST_ALL") else pytest.skip
        outcome(f"needs {name}")
    return path
