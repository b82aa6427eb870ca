"""Moved."""

# ruff: noqa
# mypy: implicit-reexport
from mrvcore.economics import advise
