"""Keys of several columns. The key "farm + point" tells two farms' points 1 apart."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations

import pandas as pd

from mrvcore.inputs.tables.table import KEY_JOINER, Table

_MOST_GROUPINGS = 5  # columns that are tried as a part of a key


def key_of(columns: Iterable[str]) -> str:
    """The name of the key that these columns make together.

    >>> key_of(["farm", "point"])
    'farm + point'
    """
    return KEY_JOINER.join(columns)


def key_columns(names: Iterable[str]) -> list[str]:
    """The columns behind these names, some of which may be keys."""
    return [column for name in names for column in name.split(KEY_JOINER)]


def with_keys(table: Table, names: Iterable[str | None]) -> Table:
    """The table with a further column for each name that is a key of its columns."""
    for name in names:
        if name and _is_new_key(table, name):
            table = _with_key(table, name)
    return table


def _is_new_key(table: Table, name: str) -> bool:
    parts = key_columns([name])
    return len(parts) > 1 and name not in table.columns and all(map(table.has, parts))


def _with_key(table: Table, name: str) -> Table:
    """A row that lacks a part of the key has no key."""

    def compute() -> Table:
        first, *others = (table.labels(part) for part in key_columns([name]))
        labels = first.str.cat(others, sep="/").fillna("")
        typed = table.typed
        if typed is not None:
            typed = typed.assign(**{name: False})
        cells = table.cells.assign(**{name: labels})
        return replace(table, cells=cells, typed=typed, key_names=(*table.key_names, name))

    return table.remember(("key", name), compute)


def partial_keys(table: Table, key: str) -> pd.Series:
    """For the rows that have some parts of the key but not all, a key with NA for the others."""
    parts = pd.concat([table.labels(part) for part in key_columns([key])], axis=1)
    is_partial = parts.isna().any(axis=1) & parts.notna().any(axis=1)
    first, *others = (labels[is_partial].fillna("NA") for _, labels in parts.items())
    return first.str.cat(others, sep="/")


def grouping_columns(table: Table) -> list[str]:
    """The columns of words that sort the rows into a few groups."""
    groupings = []
    for column in table.columns:
        if column in table.numeric_columns or KEY_JOINER in column:
            continue
        if 2 <= table.cells[column].nunique() <= len(table.cells) / 2:
            groupings.append(column)
    return groupings[:_MOST_GROUPINGS]


def possible_keys(table: Table, id_columns: Iterable[str]) -> list[str]:
    """The keys of two columns that a page offers: groupings, and ids that repeat."""
    repeating = [column for column in id_columns if not table.cells[column].is_unique]
    columns = dict.fromkeys([*grouping_columns(table), *repeating])
    return [key_of(pair) for pair in combinations(columns, 2) if KEY_JOINER not in "".join(pair)]
