"""Units that a column of their own states, row by row."""

import re
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from mrvcore.errors import InputError
from mrvcore.inputs.cells import MISSING, key
from mrvcore.inputs.tables.table import Table
from mrvcore.inputs.units import STANDARD, Unit, read_unit

UNIT_COLUMNS = ("unit", "units", "uom", "einheit", "unité", "unidad", "eenheid")
_MOST_SPELLINGS = 20


def listed_units(table: Table, column: str) -> list[Unit]:
    """The different units that a column of units gives to this column's values."""
    units_column = _units_column(table, column)
    if units_column is None:
        return []
    has_value = ~table.cells[column].str.lower().isin(MISSING)
    texts = table.cells.loc[has_value, units_column].unique()
    return [read_unit(text) for text in texts[:_MOST_SPELLINGS] if text]


def _units_column(table: Table, column: str) -> str | None:
    """A column of units that is named after this one, or else stands right after it."""
    name = table.heading(column).name
    columns = table.columns
    for other in columns:
        ending = key(other).removeprefix(name)
        if key(other).startswith(name) and re.fullmatch("[ _.]?units?", ending):
            return other
    following = columns[columns.index(column) + 1 :]
    if following and key(following[0]) in UNIT_COLUMNS:
        return following[0]
    return None


def with_one_unit_in_each_column(table: Table) -> Table:
    """Convert each column whose rows state different units to the standard unit of its kind.

    A column that cannot be converted stays as it is, and is refused if its unit is ever needed.
    """
    for column in table.columns:
        units = listed_units(table, column)
        if _need_converting(units) and not table.heading(column).units:
            with suppress(InputError):
                table = _converted(table, column, units)
    return table


def _need_converting(units: list[Unit]) -> bool:
    if all(unit.matches(units[0]) for unit in units):
        return False
    kinds = {unit.kind for unit in units}
    is_by_volume = any(unit.basis == "volume" for unit in units)
    return len(kinds) == 1 and None not in kinds and not is_by_volume


def _converted(table: Table, column: str, units: list[Unit]) -> Table:
    """Each value needs a unit, and none may be below a limit, since its stand-in has no unit."""
    units_column = _units_column(table, column)
    kind = units[0].kind
    numbers = replace(table, below_limit=None).numbers(column)
    factors = table.cells[units_column].map({unit.text: unit.factor for unit in units})
    is_number = numbers.notna()
    if not (units_column and kind) or factors[is_number].isna().any():
        return table

    converted = (numbers * factors)[is_number].map("{:.15g}".format).astype("str")
    table = table.with_texts(column, table.cells[column].mask(is_number, converted))
    table = table.with_texts(units_column, pd.Series(STANDARD[kind], table.cells.index, "str"))
    typed = pd.DataFrame(index=table.cells.index) if table.typed is None else table.typed
    understood = f"{table.understood}; {column} converted row by row to {STANDARD[kind]}"
    return replace(table, typed=typed.assign(**{column: True}), understood=understood)
