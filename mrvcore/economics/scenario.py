"""Moved."""

# ruff: noqa
# mypy: implicit-reexport
from mrvcore.economics.assumptions.scenario import INPUTS, Scenario
