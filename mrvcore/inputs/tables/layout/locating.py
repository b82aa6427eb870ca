"""Which sheet holds the table, and which of its rows names the columns."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import pandas as pd

from mrvcore.errors import InputError
from mrvcore.inputs.cells import is_value, key
from mrvcore.inputs.tables.headings import heading, is_unit, spellings
from mrvcore.inputs.tables.layout.header import TOP_ROWS, read_header
from mrvcore.inputs.tables.layout.usual import numeric_columns
from mrvcore.inputs.tables.sheets.raw_sheet import RawSheet
from mrvcore.wording import quoted


class TableLocation(NamedTuple):
    sheet: RawSheet
    header_row: int


class _RowMerit(NamedTuple):
    """How much a row looks like the header. The first field that differs decides."""

    wanted_names: int
    has_numbers_below: bool  # unlike a legend that explains the names
    words: int
    adjoins_next_row: bool


def candidate_sheets(
    file_name: str, sheets: list[RawSheet], chosen: str | None, joined: Collection[str | None]
) -> list[RawSheet]:
    """The sheet that the user chose, or else all but those that are `joined` to the table."""
    has_named_sheets = sheets[0].name is not None
    if chosen is not None and has_named_sheets:
        candidates = _sheets_called(file_name, sheets, chosen)
    else:
        candidates = [sheet for sheet in sheets if sheet.layer != "folder"]
    taken = {key(name) for name in joined if name}
    free = [sheet for sheet in candidates if key(sheet.name or "") not in taken]
    candidates = free or candidates
    _require_small(file_name, candidates, sheets)
    return candidates


def _require_small(file_name: str, candidates: list[RawSheet], sheets: list[RawSheet]) -> None:
    """A sheet that was too large to read may be the one meant, unless the user chose another."""
    others = [sheet.name for sheet in sheets if not sheet.exceeded_limit]
    for sheet in candidates:
        if not sheet.exceeded_limit:
            continue
        subject = f"Sheet {quoted([sheet.name])} of {file_name}"
        message = f"{subject} is beyond the limit of {sheet.exceeded_limit}."
        if not others:
            raise InputError(message)
        raise InputError(f"{message} Choose another: {quoted(others, 'or')}.", remedy="sheet")


def _sheets_called(file_name: str, sheets: list[RawSheet], name: str) -> list[RawSheet]:
    namesakes = [sheet for sheet in sheets if key(sheet.name or "") == key(name)]
    if not namesakes:
        term = _term_for(sheets[0])
        others = quoted(sheet.name for sheet in sheets)
        raise InputError(f"{file_name} has no {term} {quoted([name])}, only {others}.", remedy=term)
    return namesakes


def locate_table(
    file_name: str, sheets: list[RawSheet], wanted: Sequence[str], header_row: int | None
) -> TableLocation:
    """The sheet with the wanted columns, above all the first of them, or else the largest."""
    locations = [_locate_on(sheet, wanted, header_row) for sheet in sheets]
    if len(locations) == 1:
        return locations[0]

    matches = {location: _match(location, wanted) for location in locations}
    sizes = {location: _numeric_cells(location.sheet) for location in locations}
    best = max(locations, key=lambda location: (matches[location], sizes[location]))
    has_first_wanted, wanted_count = matches[best]
    rivals = [
        location.sheet.name
        for location in locations
        if matches[location] == matches[best] and sizes[location]
    ]
    if has_first_wanted and len(rivals) > 1:
        term = _term_for(best.sheet)
        message = f"{quoted(rivals)} of {file_name} all have these columns. Choose one {term}."
        if wanted_count < len(wanted):
            message = (
                f"{quoted(rivals)} of {file_name} each have only some of these columns. Choose one "
                f"{term}, and join another to it if need be."
            )
        raise InputError(message, remedy=term)
    return best


def _term_for(sheet: RawSheet) -> str:
    if sheet.layer:
        return "layer"
    return "sheet"


def _locate_on(sheet: RawSheet, wanted: Sequence[str], header_row: int | None) -> TableLocation:
    if sheet.layer:
        return TableLocation(sheet, 1)
    return TableLocation(sheet, header_row or _likeliest_header_row(sheet.cells, wanted))


def _match(location: TableLocation, wanted: Sequence[str]) -> tuple[bool, int]:
    """Whether the table has the first of the wanted columns, and how many of them it has."""
    header = read_header(location.sheet, location.header_row)
    names = set().union(*map(spellings, header.names.values()), *header.aliases.values())
    is_present = [heading(column).name in names for column in wanted]
    return any(is_present[:1]), sum(is_present)


def _numeric_cells(sheet: RawSheet) -> int:
    return len(sheet.cells) * len(numeric_columns(sheet.cells))


def _likeliest_header_row(cells: pd.DataFrame, wanted: Collection[str]) -> int:
    """The row that names the wanted columns, or else has the most words above numbers."""
    numeric = numeric_columns(cells)
    wanted_names = {heading(name).name for name in wanted}
    top = cells.head(TOP_ROWS)

    has_number = [any(map(is_value, row)) for row in top[numeric].to_numpy()]
    last_with_number = max(top.index[has_number], default=0)

    def merit(number: int) -> _RowMerit:
        row = top.loc[number]
        texts = set(row.tolist()) - {""}
        above_numbers = set(row[numeric].tolist()) - {""}
        words = [text for text in above_numbers if not is_value(text) and not is_unit(text)]
        return _RowMerit(
            wanted_names=_count_named(wanted_names, texts),
            has_numbers_below=number < last_with_number,
            words=2 * len(words) + len(texts),
            adjoins_next_row=number + 1 in cells.index,
        )

    best = max(top.index[: _rows_up_to_data(top, numeric)], key=merit)
    if wanted_names and not merit(best).wanted_names:
        best = max([best, *top.index], key=merit)
    return int(best)


def _count_named(wanted_names: set[str], texts: set[str]) -> int:
    if not wanted_names:
        return 0
    names = set(texts)
    for text in texts:
        if not is_value(text):
            names |= spellings(text)
    return len(wanted_names & names)


def _rows_up_to_data(top: pd.DataFrame, numeric: list[int]) -> int:
    """How many rows may be the header. It cannot lie below three rows of data in a row."""
    if not numeric:
        return len(top)
    is_data = [all(map(is_value, row)) for row in top[numeric].to_numpy()]
    for position in range(len(top) - 2):
        if all(is_data[position : position + 3]):
            return position + 1
    return len(top)
