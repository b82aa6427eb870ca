"""The rows and labels that the checks look at."""

from dataclasses import replace

import numpy as np

from mrvcore.analysis.preparation.visits import Visit
from mrvcore.inputs.cells import as_words
from mrvcore.inputs.tables.table import Table

_BLOCKS_TRIED = 20
_ROWS_IN_BLOCK = 100


def tried_rows(visit: Visit) -> Table:
    """The rows with a measurement. Of a long table, blocks from all over it show as much."""
    rows = visit.values.dropna().index
    if len(rows) > _BLOCKS_TRIED * _ROWS_IN_BLOCK:
        starts = np.linspace(0, len(rows) - _ROWS_IN_BLOCK, _BLOCKS_TRIED).astype(int)
        rows = rows[np.add.outer(starts, np.arange(_ROWS_IN_BLOCK)).ravel()]
    return replace(visit.table, cells=visit.table.cells.loc[rows])


def heading_words(column: str) -> str:
    return as_words(column).strip()


def distinct(table: Table, column: str) -> list[str]:
    """The distinct texts of a column."""
    return [text for text in table.cells[column].unique() if text]
