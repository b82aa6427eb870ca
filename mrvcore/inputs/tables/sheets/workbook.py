"""Workbooks: xlsx, xls and ods, through python-calamine."""

import io
import re
from collections.abc import Sequence
from datetime import date
from typing import IO

import numpy as np
import pandas as pd
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from mrvcore.arrays import Mask
from mrvcore.errors import InputError
from mrvcore.inputs.files import opened_archive
from mrvcore.inputs.formats import ZIP
from mrvcore.inputs.tables.sheets.appearance import (
    Appearance,
    Merge,
    appearances,
    overlapping_chunks,
    xlsx_members,
)
from mrvcore.inputs.tables.sheets.raw_sheet import (
    RawSheet,
    exceeded_limit,
    framed,
    is_stored_as_number,
)
from mrvcore.inputs.tables.sheets.text import resplit
from mrvcore.numerals import spelled

_FILLED_CELL = re.compile(rb"""[<:]c\s[^>]*?\br=["']([A-Za-z]+)([0-9]{1,12})["'][^>/]*>""")


def workbook_sheets(file_name: str, content: bytes) -> list[RawSheet]:
    """Every visible sheet. One that is too large has only its name and the limit it exceeds."""
    limit_by_member = {}
    if content.startswith(ZIP):
        limit_by_member = _oversized_members(file_name, content)
    try:
        limit_by_sheet = _oversized_sheets(file_name, content, limit_by_member)
        sheets = _visible_sheets(content, limit_by_sheet)
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise InputError(
            f"{file_name} cannot be read as a workbook ({str(error)[:100]}). "
            "Save it again as xlsx or CSV, without a password."
        ) from None
    return [resplit(file_name, sheet) if sheet.cells.size else sheet for sheet in sheets]


def _oversized_members(file_name: str, content: bytes) -> dict[str, str]:
    """Calamine makes room for every cell up to the last filled one, so that is found first."""
    limit_by_member = {}
    with opened_archive(file_name, content) as archive:
        for member in archive.namelist():
            if member.lower().endswith(".xml"):
                with archive.open(member) as stream:
                    limit_by_member[member] = exceeded_limit(*_last_row_and_column(stream))
    return {member: limit for member, limit in limit_by_member.items() if limit}


def _oversized_sheets(
    file_name: str, content: bytes, limit_by_member: dict[str, str]
) -> dict[str, str]:
    """The same by the sheets' names. A sheet that cannot be named cannot be passed over."""
    if not limit_by_member:
        return {}
    with opened_archive(file_name, content) as archive:
        members = xlsx_members(archive)
    all_are_named = bool(members) and list(members) == _opened(content).sheet_names
    for member, limit in limit_by_member.items():
        if member not in members.values() or not all_are_named:
            raise InputError(f"A sheet of {file_name} is beyond the limit of {limit}.")
    return {
        sheet: limit_by_member[member]
        for sheet, member in members.items()
        if member in limit_by_member
    }


def _last_row_and_column(xml: IO[bytes]) -> tuple[int, int]:
    last_row = 0
    last_column = 0
    for chunk in overlapping_chunks(xml):
        addresses = _FILLED_CELL.findall(chunk)
        rows = {int(row) for _, row in addresses}
        column_letters = {letters for letters, _ in addresses}
        last_row = max([last_row, *rows])
        last_column = max([last_column, *map(_column_number, column_letters)])
    return last_row, last_column


def _column_number(letters: bytes) -> int:
    """A is 1, and AA is 27."""
    number = 0
    for letter in letters.upper()[:8]:
        number = 26 * number + letter - ord("A") + 1
    return number


def _opened(content: bytes) -> CalamineWorkbook:
    return CalamineWorkbook.from_filelike(io.BytesIO(content))


def _visible_sheets(content: bytes, limit_by_sheet: dict[str, str]) -> list[RawSheet]:
    book = _opened(content)
    appearance_by_sheet = appearances(content, unread=limit_by_sheet)
    sheets = []
    for entry in book.sheets_metadata:
        if entry.typ != SheetTypeEnum.WorkSheet or entry.visible != SheetVisibleEnum.Visible:
            continue
        if entry.name in limit_by_sheet:
            sheets.append(_unread_sheet(entry.name, limit_by_sheet[entry.name]))
        else:
            appearance = appearance_by_sheet.get(entry.name, Appearance())
            sheets.append(_raw_sheet(book.get_sheet_by_name(entry.name), appearance))
    return sheets


def _unread_sheet(name: str, limit: str) -> RawSheet:
    return RawSheet(pd.DataFrame(), f"sheet {name!r} of a workbook", name, exceeded_limit=limit)


def _raw_sheet(sheet: CalamineSheet, appearance: Appearance) -> RawSheet:
    last_row, last_column = sheet.end or (0, 0)
    limit = exceeded_limit(last_row + 1, last_column + 1)
    if limit:
        return _unread_sheet(sheet.name, limit)
    rows = sheet.to_python(skip_empty_area=False)
    texts = [list(map(_text, row)) for row in rows]
    typed = np.array([list(map(is_stored_as_number, row)) for row in rows], ndmin=2)

    height, width = typed.shape
    for row, column in appearance.percentages:
        if row < height and column < width and typed[row, column]:
            texts[row][column] = f"{100 * float(texts[row][column]):.15g}%"
    merged, spanned = _fill_merges(texts, typed, sheet.merged_cell_ranges or appearance.merges)

    row_numbers = np.arange(1, height + 1)
    return RawSheet(
        framed([texts]),
        f"sheet {sheet.name!r} of a workbook",
        sheet.name,
        typed=pd.DataFrame(typed, row_numbers),
        merged=pd.DataFrame(merged, row_numbers) if merged.any() else None,
        spanned=spanned,
        hidden_rows=frozenset(row + 1 for row in appearance.hidden_rows),
    )


def _fill_merges(
    texts: list[list[str]], typed: Mask, merges: Sequence[Merge]
) -> tuple[Mask, frozenset[tuple[int, int]]]:
    """Copy each merged cell down its rows, in place. Returns a sheet's `merged` and `spanned`."""
    height, width = typed.shape
    merged = np.zeros(typed.shape, dtype=bool)
    spanned = set()
    for (top, left), (bottom, right) in merges:
        if top >= height or left >= width:
            continue
        for column in range(left + 1, min(right + 1, width)):
            spanned.add((top + 1, column))
        for row in range(top + 1, min(bottom + 1, height)):
            texts[row][left] = texts[top][left]
            typed[row, left] = typed[top, left]
            merged[row, left] = True
    return merged, frozenset(spanned)


def _text(value: object) -> str:
    if isinstance(value, date):
        return value.isoformat()
    return spelled(value)
