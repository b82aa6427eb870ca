"""Workbooks: xlsx, xls and ods, through python-calamine."""

import io
import re
from datetime import date
from typing import IO

import pandas as pd
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from mrvcore.errors import InputError
from mrvcore.inputs.files import opened_archive
from mrvcore.inputs.tables.grid import Grid, framed, require_dimensions
from mrvcore.inputs.tables.text import resplit
from mrvcore.parameters import spelled

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb"""[<:]c\s[^>]*?\br=["']([A-Za-z]+)([0-9]{1,12})["'][^>/]*>""")


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def workbook_grids(name: str, content: bytes) -> list[Grid]:
    """Every visible sheet that holds anything."""
    if content.startswith(_ZIP):
        with opened_archive(name, content) as archive:
            for member in archive.namelist():
                if member.lower().endswith(".xml"):
                    with archive.open(member) as stream:
                        require_dimensions(name, *_extent(stream))
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [
            _values(name, book.get_sheet_by_name(sheet.name))
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
        ]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise InputError(
            f"{name} cannot be read as a workbook ({str(error)[:100]}). "
            "Save it again as xlsx or CSV, without a password."
        ) from None
    return [resplit(name, _grid(title, rows)) for title, rows in sheets if rows]


def _extent(xml: IO[bytes]) -> tuple[int, int]:
    """The last filled row and column: calamine makes room for every cell up to there."""
    rows, columns, tail = 0, 0, b""
    while chunk := xml.read(2**22):
        cells = _FILLED_CELL.findall(tail + chunk)
        rows = max(rows, max((int(row) for _, row in cells), default=0))
        for letters in {letters.upper()[:8] for letters, _ in cells}:
            columns = max(columns, sum((c - 64) * 26**k for k, c in enumerate(letters[::-1])))
        tail = chunk[-1000:]
    return rows, columns


def _values(name: str, sheet: CalamineSheet) -> tuple[str, list[list[object]]]:
    last_row, last_column = sheet.end or (0, 0)
    require_dimensions(name, last_row + 1, last_column + 1)
    rows: list[list[object]] = [list(row) for row in sheet.to_python(skip_empty_area=False)]
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or []:
        for row in rows[top + 1 : bottom + 1] if left <= last_column else []:
            row[left] = rows[top][left]
    return sheet.name, rows


def _grid(title: str, rows: list[list[object]]) -> Grid:
    cells = framed([[_text(value) for value in row] for row in rows])
    typed = pd.DataFrame([[type(value) in (int, float) for value in row] for row in rows])
    typed.index += 1
    return Grid(cells, f"sheet {title!r} of a workbook", title, typed)


def _text(value: object) -> str:
    return value.isoformat() if isinstance(value, date) else spelled(value)
