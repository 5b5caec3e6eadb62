import pytest

from tests.cases import BEIJING
from xlrla.inputs import read


@pytest.fixture(scope="session")
def beijing_case():
    return read(BEIJING, gap=0)
