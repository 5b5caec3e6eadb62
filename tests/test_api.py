"""The Python API, as an editor and a type checker see it."""

import inspect
import re

import pytest

import xlrla
from tests import keywords

FUNCTIONS = [name for name in xlrla.__all__ if name.islower()]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_help_explains_each_parameter_the_result_and_the_errors(name):
    function = getattr(xlrla, name)
    text = inspect.getdoc(function)
    arguments = text[text.index("Args:") : text.index("Returns:")]
    described = re.findall(r"^    \**(\w+): \S", arguments, re.MULTILINE)
    assert described == list(inspect.signature(function).parameters)
    assert "Raises:" in text


def test_the_typed_keywords_are_those_of_the_declaration():
    stale = keywords.PATH.read_text("utf-8") != keywords.source()
    assert not stale, "Run python -m tests.keywords"


@pytest.mark.parametrize("name", FUNCTIONS)
def test_settings_are_typed_wherever_they_are_keywords(name):
    for parameter in inspect.signature(getattr(xlrla, name)).parameters.values():
        if parameter.kind is parameter.VAR_KEYWORD:
            assert parameter.annotation.__args__ == (xlrla.SettingKeywords,)
