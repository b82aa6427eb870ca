"""The rows under a header that hold samples, and why the others are left out."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from mrvcore.errors import InputError
from mrvcore.inputs.tables.layout.header import Header, unique_names
from mrvcore.inputs.tables.layout.notes import note_rows
from mrvcore.inputs.tables.layout.summary_rows import SummaryFinder
from mrvcore.inputs.tables.layout.usual import likeness, numeric_columns
from mrvcore.inputs.tables.sheets.raw_sheet import RawSheet
from mrvcore.numerals import NUMBER, is_number
from mrvcore.wording import listing

_FEW_MISNAMED = 0.2  # where more rows have unusual names, such a name is no sign of anything


@dataclass(frozen=True, eq=False)
class TableBody:
    cells: pd.DataFrame
    left_out: dict[int, str] = field(default_factory=dict)  # the reason, by row
    doubtful_rows: list[int] = field(default_factory=list)  # kept, though they may be no samples


def read_body(sheet: RawSheet, header: Header, main_row: int) -> TableBody:
    cells = sheet.cells.loc[main_row + 1 :]
    if sheet.layer:
        return TableBody(cells)
    for _, names in sheet.rows(header.rows).iterrows():
        cells = cells[~(cells == names).all(axis=1)]  # here, and again on each printed page
    left_out = {row: "it continues the column names" for row in header.name_rows if row > main_row}

    numeric = numeric_columns(cells)
    if not numeric:
        return TableBody(cells, left_out)
    labels = likeness(cells, numeric)
    is_note = note_rows(cells, numeric, labels)
    reasons = dict.fromkeys(cells.index[is_note], "it holds a note or a label, and no measurement")
    for row in SummaryFinder(cells[~is_note], numeric, labels).summary_rows():
        reasons[row] = _reason_for_summary(cells.loc[row])
    doubtful_rows = _misnamed_at_an_end(labels.misnamed.drop(list(reasons)))
    return TableBody(cells.drop(list(reasons)), reasons | left_out, doubtful_rows)


def _reason_for_summary(row: pd.Series) -> str:
    for text in row:
        if text and not is_number(text):
            return f"{text[:40]!r} marks a summary row"
    return "it sums up the other rows"


def _misnamed_at_an_end(is_misnamed: pd.Series) -> list[int]:
    if is_misnamed.mean() >= _FEW_MISNAMED:
        return []
    is_at_an_end = is_misnamed.cummin() | is_misnamed[::-1].cummin()
    return list(is_at_an_end.index[is_at_an_end])


def column_names(
    file_name: str, sheet: RawSheet, header: Header, main_row: int, cells: pd.DataFrame
) -> dict[int, str]:
    """A name of its own for each column that has a heading or any data."""
    names = _aligned(file_name, sheet, pd.Series(header.names, name=main_row, dtype="str"), cells)
    is_used = (names != "") | (cells != "").any()
    return unique_names(names[is_used].to_dict())


def _aligned(file_name: str, sheet: RawSheet, names: pd.Series, cells: pd.DataFrame) -> pd.Series:
    """Refuse lines of a text file whose cells have slipped under the wrong column name."""
    if sheet.line_lengths is None:
        return names
    lengths = sheet.line_lengths[cells.index - 1]
    last_named = max(names.index[names != ""], default=-1)
    width = max(sheet.line_lengths[names.name - 1], last_named + 1)
    beyond_header = cells.loc[:, cells.columns >= width]
    has_slipped = (beyond_header != "").any(axis=1).to_numpy()

    all_have_one_more = has_slipped.all() and np.all(lengths == width + 1)
    if all_have_one_more and sheet.separator != "," and _are_row_names(cells.iloc[:, 0]):
        return names.shift(1, fill_value="")  # as R's write.table leaves it
    if sheet.separator == " ":
        has_slipped = lengths != width
    if has_slipped.any():
        raise InputError(
            f"Row {listing(cells.index[has_slipped], most=5)} of {file_name} has "
            f"{lengths[has_slipped][0]} cells, and the header {width}. Put quotation marks round "
            "any name or number that holds the separator, or save the table as xlsx."
        )
    return names


def _are_row_names(texts: pd.Series) -> bool:
    return bool(texts.is_unique and texts.str.fullmatch(NUMBER.pattern).all())
