"""Other tables above or below the one that is read. Each begins with a row of names.

Names that come again with no new title are only a printed page's, and begin no table.
"""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from mrvcore.errors import InputError
from mrvcore.inputs.cells import is_value, is_word
from mrvcore.inputs.tables.headings import heading
from mrvcore.inputs.tables.layout.header import TOP_ROWS, Header
from mrvcore.inputs.tables.layout.notes import (
    FOOTNOTE_MARK,
    PAGE_MARK,
    filled_cells,
    follows_blank_row,
)
from mrvcore.inputs.tables.layout.usual import likeness, numeric_columns
from mrvcore.inputs.tables.sheets.raw_sheet import RawSheet
from mrvcore.wording import listing, quoted

_NO_TITLE = re.compile(rf"(?i){FOOTNOTE_MARK}|.*{PAGE_MARK}$|.*\b(?:continued|cont\.|fortsetzung)")
_MOST_TRIED = 500
_ROWS_TO_DATA = 3  # from a row of names, past any units


class Extent(NamedTuple):
    end: int | None  # the first row of the next table
    header_rows: set[int]  # its own, here and again on each printed page
    warnings: list[str]


def table_extent(
    file_name: str, sheet: RawSheet, header: Header, main_row: int, *, is_users_choice: bool
) -> Extent:
    """Where the table ends. If another could be meant, or be more of it, the user must choose."""
    cells = sheet.cells
    copies = {row: _rows_equal_to(cells, sheet.row(row)) for row in header.rows}
    header_rows = set().union(*copies.values())
    new_names = set(_rows_of_names(cells)) - header_rows
    end = None
    pooled = []
    for row in sorted(new_names.union(copies[main_row][:_MOST_TRIED]) - set(header.rows)):
        top = row if row in new_names else row - (main_row - header.rows[0])
        title_row = _title_above(cells, top)
        if row not in new_names and title_row is None:
            if row > main_row and row - 1 not in cells.index:
                pooled.append(row)
            continue
        if not is_users_choice and _are_rivals(cells, main_row, row):
            raise _second_table(file_name, sheet, title_row, *sorted([main_row, row]))
        if row > main_row:
            end = title_row or top
            break
    return Extent(end, header_rows, _pooling_warnings(file_name, pooled))


def _rows_equal_to(cells: pd.DataFrame, texts: pd.Series) -> list[int]:
    for column, text in texts.items():
        cells = cells[cells[column] == text]
        if cells.empty:
            break
    return list(cells.index)


def _rows_of_names(cells: pd.DataFrame) -> list[int]:
    """After a blank row or a title, the rows that have a word above each number below them."""
    filled = filled_cells(cells)
    follows_title = np.roll(filled == 1, 1)
    stands_apart = follows_blank_row(cells) | follows_title
    stands_apart[0] = True
    rows = []
    for position in np.flatnonzero(stands_apart & (filled > 1))[:_MOST_TRIED]:
        names = cells.iloc[position]
        if all(is_word(text) for text in names if text):
            has_value = _first_data(cells, names.name)
            if has_value.any() and (names[has_value] != "").all():
                rows.append(names.name)
    return rows


def _first_data(cells: pd.DataFrame, names_row: int) -> pd.Series:
    """Whether each column has a number in the first rows below these names."""
    return cells.loc[names_row + 1 :].head(_ROWS_TO_DATA).map(is_value).any()


def _are_rivals(cells: pd.DataFrame, own_row: int, other_row: int) -> bool:
    """Whether the tables share the name of a numeric column, or the other could continue ours."""
    upper, lower = sorted([own_row, other_row])
    numeric = numeric_columns(cells.loc[upper + 1 : lower - 1].head(TOP_ROWS))
    if not numeric:
        return False
    upper_names = {heading(text).name for text in cells.loc[upper, numeric] if text}
    lower_names = {heading(text).name for text in cells.loc[lower]}
    could_continue = other_row == lower and _first_data(cells, lower)[numeric].all()
    return bool(upper_names & lower_names or could_continue)


def _title_above(cells: pd.DataFrame, row: int) -> int | None:
    """The row of a new title. It is not a sample's id, and a printed page repeats the old one."""
    earlier = cells.loc[: row - 1]
    if earlier.empty:
        return None
    last = earlier.iloc[-1]
    texts = [text for text in last if text]
    if len(texts) > 1 or not is_word(texts[0]) or _NO_TITLE.match(texts[0]):
        return None
    nearby = earlier.tail(TOP_ROWS)
    is_sample = likeness(nearby, numeric_columns(nearby)).named.iloc[-1]
    if is_sample or len(_rows_equal_to(earlier, last)) > 1:
        return None
    return int(last.name)


def _second_table(
    file_name: str, sheet: RawSheet, title_row: int | None, first_row: int, second_row: int
) -> InputError:
    place = ""
    if title_row and title_row > first_row:
        place = f", under {quoted(filter(None, sheet.row(title_row)))}"
    return InputError(
        f"{file_name} holds a second table{place}. Choose one by the row of its column names, "
        f"{first_row} or {second_row}. If the two are one sample, put all rows under one row of "
        "names.",
        remedy="header-row",
    )


def _pooling_warnings(file_name: str, rows: list[int]) -> list[str]:
    if not rows:
        return []
    return [
        f"In {file_name}, the column names come again in row {listing(rows)}. All the rows "
        "were read as one table. If they are different campaigns, save them apart."
    ]
