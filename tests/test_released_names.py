"""Each name that docs/reference.md releases explains its arguments and result, with an example."""

import dataclasses
import importlib
import inspect
import re
import runpy
from pathlib import Path

import pytest

MODULES = ("mrvcore", "mrvcore.simulation", "mrvcore.economics")
RELEASED = {
    f"{module}.{name}": getattr(importlib.import_module(module), name)
    for module in MODULES
    for name in importlib.import_module(module).__all__
}
REFERENCE = Path(__file__).parents[1] / "docs" / "reference.md"


def explained_names(docstring):
    return set(re.findall(r"^ +(\w+): +\S", docstring, re.MULTILINE))


@pytest.mark.parametrize("module", MODULES)
def test_the_reference_lists_exactly_the_exported_names(module):
    (row,) = re.findall(rf"^\| `{module}` \|(.*)$", REFERENCE.read_text("utf-8"), re.MULTILINE)
    assert set(re.findall(r"`(\w+)`", row)) == set(importlib.import_module(module).__all__)


@pytest.mark.parametrize("name", RELEASED)
def test_it_has_an_example(name):
    assert ">>> " in RELEASED[name].__doc__


@pytest.mark.parametrize("name", [name for name in RELEASED if inspect.isfunction(RELEASED[name])])
def test_a_function_explains_its_arguments_and_result(name):
    docstring = inspect.getdoc(RELEASED[name])
    assert set(inspect.signature(RELEASED[name]).parameters) <= explained_names(docstring)
    assert re.search(r"^Returns:\n +\S", docstring, re.MULTILINE)


@pytest.mark.parametrize("name", [name for name in RELEASED if inspect.isclass(RELEASED[name])])
def test_a_class_explains_its_arguments(name):
    """A parent class may explain the fields that it defines, and a declared parameter its own."""
    released = RELEASED[name]
    explained = set()
    for parent in released.__mro__:
        explained |= explained_names(inspect.cleandoc(parent.__doc__ or ""))
    if dataclasses.is_dataclass(released):
        explained |= {field.name for field in dataclasses.fields(released) if field.metadata}
    arguments = inspect.signature(released).parameters
    assert {argument for argument in arguments if not argument.startswith("_")} <= explained


def test_the_api_reference_is_current():
    """If not, run `make docs`."""
    writer = runpy.run_path(str(REFERENCE.with_name("write_api.py")))
    assert writer["PAGE"].read_text("utf-8") == writer["api_reference"]()
