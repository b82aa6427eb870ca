"""Moved."""

# ruff: noqa
# mypy: implicit-reexport
from mrvcore.ui.measured import is_in_use as is_carried
from mrvcore.ui.measured import r2_range as r2_range
from mrvcore.ui.measured import use_as_inputs as carry
