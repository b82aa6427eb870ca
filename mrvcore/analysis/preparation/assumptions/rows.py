"""The rows and labels that the checks look at."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from mrvcore.analysis.preparation.column_roles import ColumnRoles
from mrvcore.analysis.preparation.visits import Visit
from mrvcore.inputs.cells import as_words
from mrvcore.inputs.tables.table import Table

NAMING_ROLES = ("id", "pair-by", "x", "y")
CLUSTER_ROLES = ("cluster", "control-cluster")
_BLOCKS = 20
_ROWS_FOR_LABELS = 2000


def tried_rows(visit: Visit) -> Table:
    """The rows with a measurement, or enough of them."""
    rows = visit.values.dropna().index
    if len(rows) == len(visit.table.cells) <= _ROWS_FOR_LABELS:
        return visit.table
    return visit.remember("tried rows", lambda: at_some_rows(visit.table, rows, _ROWS_FOR_LABELS))


def at_some_rows(table: Table, rows: pd.Index, most: int) -> Table:
    """The table at these rows. If they are too many, blocks from all over it show as much."""
    if len(rows) > most:
        block = np.arange(most // _BLOCKS)
        starts = np.linspace(0, len(rows) - len(block), _BLOCKS).astype(int)
        rows = rows[np.add.outer(starts, block).ravel()]
    if rows.equals(table.cells.index):
        return table
    return replace(table, cells=table.cells.loc[rows])


def heading_words(column: str) -> str:
    return as_words(column).strip()


def distinct(table: Table, column: str) -> list[str]:
    """The distinct texts of a column."""
    return [text for text in table.cells[column].unique() if text]


def with_roles(columns: ColumnRoles, table: Table, roles: Sequence[str]) -> list[str]:
    return [name for name in table.columns if columns.roles.get(name) in roles]


def has_repeats(table: Table, naming: Sequence[str]) -> bool:
    """Whether rows share a name and place. Such rows have their own warning."""
    return bool(naming) and bool(table.cells.duplicated(naming).any())
