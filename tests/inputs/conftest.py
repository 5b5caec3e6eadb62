import pytest

from tests.cases import tiny
from tests.inputs.forms import tables_of


@pytest.fixture
def tables():
    """The tiny case as rows: D1 to D3, C1 to C4."""
    return tables_of(tiny())


@pytest.fixture
def clean():
    """The fingerprint that every harmless variant of `tables` must give."""
    return tiny().fingerprint
