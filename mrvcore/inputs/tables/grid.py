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
    """The columns that hold a layer's own coordinates."""

    x: str
    y: str
    in_degrees: bool  # or else in a system that the file does not name


@dataclass(frozen=True, eq=False)
class Grid:
    cells: pd.DataFrame  # text; rows count from 1, and blank rows and columns are gone
    understood: str  # the format, in words
    sheet: str | None = None
    typed: pd.DataFrame | None = None  # in a workbook: which cells are stored as numbers
    separator: str | None = None  # in a text file, as are the lengths
    lengths: Ints | None = None  # the number of cells on each line
    merged: pd.DataFrame | None = None  # in a workbook: cells that continue the one above
    spanned: frozenset[tuple[int, int]] = frozenset()  # and those that continue the one to the left
    # A part of a map file, whose first row has the names and all others data.
    layer: Literal["layer", "folder"] | None = None
    position: Position | None = None


def require_dimensions(name: str, rows: int, columns: int) -> None:
    for count, most, what in (
        (rows, limits.ROWS, "rows"),
        (columns, limits.COLUMNS, "columns"),
        (rows * columns, limits.TABLE_CELLS, "cells"),
    ):
        if count > most:
            raise InputError(f"{name} is beyond the limit of {most:,} {what}.")


def framed(blocks: Iterable[Sequence[Sequence[str]]]) -> pd.DataFrame:
    """From blocks of rows, each packed before the next is read."""
    frames = [
        pd.DataFrame(
            {
                j: tidied(pd.Series(column, dtype="str"))
                for j, column in enumerate(zip_longest(*rows, fillvalue=""))
            },
            index=range(len(rows)),
        )
        for rows in blocks
    ]
    cells = pd.concat(frames or [pd.DataFrame()]).fillna("")
    cells.index = np.arange(1, len(cells) + 1)
    filled = cells != ""
    return cells.loc[filled.any(axis=1), filled.any(axis=0)]
