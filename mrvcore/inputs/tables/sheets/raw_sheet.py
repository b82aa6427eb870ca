"""A sheet of cells as a spreadsheet would show it, before anything is known about its layout."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from mrvcore import limits
from mrvcore.arrays import Ints
from mrvcore.errors import InputError
from mrvcore.inputs.cells import tidied


class Position(NamedTuple):
    """The columns that hold the coordinates of a layer's points."""

    x: str
    y: str
    # The layer's system, from which the columns were turned into degrees. None if it has none that
    # fits, and the columns hold its numbers as they are.
    stored_crs: str | None


@dataclass(frozen=True, eq=False)
class RawSheet:
    """Rows count from 1 and columns from 0. Blank ones are gone, and the rest keep their number."""

    cells: pd.DataFrame  # text
    understood: str  # the format, in words
    name: str | None = None  # of the sheet or layer

    # Of a text file.
    separator: str | None = None
    line_lengths: Ints | None = None  # the number of cells on each line

    # Of a workbook.
    typed: pd.DataFrame | None = None  # which cells are stored as numbers
    merged: pd.DataFrame | None = None  # which cells only continue the one above
    spanned: frozenset[tuple[int, int]] = frozenset()  # cells that continue the one to the left
    hidden_rows: frozenset[int] = frozenset()
    exceeded_limit: str | None = None  # such a sheet is not read, and has no cells

    # Of a map file, whose first row has the names and all others data.
    layer: Literal["layer", "folder"] | None = None
    position: Position | None = None
    warnings: tuple[str, ...] = ()

    def rows(self, numbers: Sequence[int]) -> pd.DataFrame:
        """These rows, blank ones too."""
        return self.cells.reindex(numbers, fill_value="")

    def row(self, number: int) -> pd.Series:
        return self.rows([number]).iloc[0]


def require_dimensions(file_name: str, rows: int, columns: int) -> None:
    limit = exceeded_limit(rows, columns)
    if limit:
        raise InputError(f"{file_name} is beyond the limit of {limit}.")


def exceeded_limit(rows: int, columns: int) -> str | None:
    """The limit that a sheet of this size exceeds, in words."""
    for count, most, what in (
        (rows, limits.ROWS, "rows"),
        (columns, limits.COLUMNS, "columns"),
        (rows * columns, limits.TABLE_CELLS, "cells"),
    ):
        if count > most:
            return f"{most:,} {what}"
    return None


def is_stored_as_number(value: object) -> bool:
    return type(value) in (int, float)  # and not a bool


def framed(blocks: Iterable[Sequence[Sequence[str]]]) -> pd.DataFrame:
    """A sheet's cells from blocks of rows. Each is packed before the next is read, to save room."""
    frames = [_packed(rows) for rows in blocks]
    cells = pd.concat(frames or [pd.DataFrame()]).fillna("")
    cells.index = np.arange(1, len(cells) + 1)
    for column in cells:
        cells[column] = tidied(cells[column])
    filled = cells != ""
    return cells.loc[filled.any(axis=1), filled.any(axis=0)]


def _packed(rows: Sequence[Sequence[str]]) -> pd.DataFrame:
    columns = zip_longest(*rows, fillvalue="")
    packed = {number: pd.array(texts, dtype="str") for number, texts in enumerate(columns)}
    return pd.DataFrame(packed, index=range(len(rows)))
