"""The rows under a header that hold samples, and why the others are left out."""

from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from mrvcore.arrays import Mask
from mrvcore.errors import InputError
from mrvcore.inputs.tables.layout.header import Header, unique_names
from mrvcore.inputs.tables.layout.notes import has_number, note_rows
from mrvcore.inputs.tables.layout.other_tables import table_extent
from mrvcore.inputs.tables.layout.summary_rows import SummaryFinder
from mrvcore.inputs.tables.layout.usual import Likeness, first_block, likeness, numeric_columns
from mrvcore.inputs.tables.row_warnings import RowWarning
from mrvcore.inputs.tables.sheets.raw_sheet import RawSheet
from mrvcore.numerals import NUMBER, is_number
from mrvcore.wording import listing

_FEW_MISNAMED = 0.2  # where more rows have unusual names, such a name is no sign of anything
_FEW_UNLIKE = 20

# The endings of warnings, for one row and for several.
_KEPT_ONE = "It was kept as a sample: delete it if it is none."
_KEPT_SEVERAL = "They were kept as samples: delete any that is none."
_UNLIKE = (
    f"is unlike the others in its name or its labels. {_KEPT_ONE}",
    f"are unlike the others in their names or their labels. {_KEPT_SEVERAL}",
)
_LIKE_A_TOTAL = (
    f"looks like a total or a mean of other rows. {_KEPT_ONE}",
    f"look like totals or means of other rows. {_KEPT_SEVERAL}",
)


@dataclass(frozen=True, eq=False)
class TableBody:
    cells: pd.DataFrame
    left_out: dict[int, str] = field(default_factory=dict)  # the reason, by row
    warnings: list[str] = field(default_factory=list)  # about rows that were kept


def read_body(
    file_name: str,
    sheet: RawSheet,
    header: Header,
    main_row: int,
    *,
    keep_rows: Collection[int],
    is_users_choice: bool,
) -> TableBody:
    """The samples below the header.

    Args:
        keep_rows: Rows that are samples, whatever they look like.
        is_users_choice: The user named the header's row, and so chose among any several tables.
    """
    cells = sheet.cells.loc[main_row + 1 :]
    _require_rows(file_name, cells, keep_rows)
    if sheet.layer:
        return TableBody(cells)

    extent = table_extent(file_name, sheet, header, main_row, is_users_choice=is_users_choice)
    left_out = {row: "it continues the column names" for row in header.name_rows if row > main_row}
    if extent.end:
        beyond = cells.loc[extent.end :].index.difference(list(keep_rows))
        cells = cells.drop(beyond)
        left_out |= dict.fromkeys(beyond, "another table stands there")
    header_rows = [row for row in extent.header_rows if row in cells.index]
    if header_rows:
        cells = cells.drop(header_rows)

    body = _samples(file_name, cells, keep_rows)
    warnings = body.warnings + _hidden(file_name, sheet, body.cells, keep_rows) + extent.warnings
    return TableBody(body.cells, body.left_out | left_out, warnings)


def _require_rows(file_name: str, cells: pd.DataFrame, keep_rows: Collection[int]) -> None:
    absent = [row for row in keep_rows if row not in cells.index]
    if absent:
        message = f"Row {listing(absent)} of {file_name} is blank, or not below the column names."
        raise InputError(f"{message} It cannot be kept.", remedy="keep-rows")


def _samples(file_name: str, cells: pd.DataFrame, keep_rows: Collection[int]) -> TableBody:
    """The rows without the notes and summaries among them."""
    numeric = numeric_columns(cells)
    if not numeric:
        return TableBody(cells)
    labels = likeness(cells, numeric)
    is_note = note_rows(cells, numeric, labels)
    reasons = dict.fromkeys(cells.index[is_note], "it holds a note or a label, and no measurement")
    rest = cells[~is_note]
    summaries = SummaryFinder(rest, numeric, labels)
    for row in rest.index[summaries.is_summary]:
        reasons[row] = _reason_for_summary(cells.loc[row])

    unlike = _unlike_the_rest(cells, numeric, labels, is_kept=~cells.index.isin(list(reasons)))
    doubtful = rest.index[summaries.is_doubtful].difference(unlike)
    warnings: list[str] = []
    for rows, endings in ((unlike, _UNLIKE), (doubtful, _LIKE_A_TOTAL)):
        unconfirmed = [row for row in rows if row not in keep_rows]
        if unconfirmed:
            warnings.append(RowWarning.of(f"In {file_name}, row", unconfirmed, endings))
    left_out = {row: reason for row, reason in reasons.items() if row not in keep_rows}
    shared = _samples_beside(cells, numeric, list(left_out))
    if shared:
        cells = cells.copy()
        cells.loc[shared, first_block(cells, numeric).columns] = ""
        left_out = {row: reason for row, reason in left_out.items() if row not in shared}
        ending = (
            f"of {file_name}, the summary on the left was passed over, and the table beside it "
            "was read."
        )
        warnings.append(RowWarning.of("In row", shared, (ending, ending)))
    return TableBody(cells[~cells.index.isin(list(left_out))], left_out, warnings)


def _samples_beside(cells: pd.DataFrame, numeric: list[int], rows: list[int]) -> list[int]:
    """Those of these rows in which a table further right has a sample with an id."""
    beside = cells.drop(columns=first_block(cells, numeric).columns)
    if not rows or beside.empty:
        return []
    is_named = likeness(beside, numeric).named
    return sorted(row for row in rows if is_named[row])


def _unlike_the_rest(
    cells: pd.DataFrame, numeric: list[int], labels: Likeness, is_kept: Mask
) -> pd.Index:
    """Rows with numbers that have few labels, or stand at an end without a sample's name.

    Many such rows are only another kind of sample.
    """
    is_misnamed = labels.misnamed[is_kept]
    is_bare = labels.bare[is_kept]
    is_at_an_end = is_misnamed.cummin() | is_misnamed[::-1].cummin()[::-1]
    is_unlike = is_bare | (is_at_an_end & (is_misnamed.mean() < _FEW_MISNAMED))
    rows = cells.loc[is_unlike.index[is_unlike]]
    measured = [column for column in numeric if column != cells.columns[0]]
    rows = rows[has_number(rows, measured or numeric)]
    if len(rows) > _FEW_UNLIKE:
        return rows.index[:0]
    return rows.index


def _reason_for_summary(row: pd.Series) -> str:
    for text in row:
        if text and not is_number(text):
            return f"{text[:40]!r} marks a summary row"
    return "it sums up the other rows"


def _hidden(
    file_name: str, sheet: RawSheet, cells: pd.DataFrame, keep_rows: Collection[int]
) -> list[str]:
    rows = sorted(row for row in sheet.hidden_rows if row in cells.index and row not in keep_rows)
    if not rows:
        return []
    advice = "Delete any row that should not count."
    endings = (
        f"of {file_name} is hidden in the workbook, and was read like the others. {advice}",
        f"of {file_name} are hidden in the workbook, and were read like the others. {advice}",
    )
    return [RowWarning.of("Row", rows, endings)]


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
