"""Moved."""

# ruff: noqa
# mypy: implicit-reexport
from mrvcore.economics.assumptions.scenario_file import dump_scenarios, load_scenarios
