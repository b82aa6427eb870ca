"""Workbooks: xlsx, xls and ods, through python-calamine."""

import io
import re
from datetime import date
from typing import IO

import numpy as np
import pandas as pd
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from mrvcore.errors import InputError
from mrvcore.inputs.files import opened_archive
from mrvcore.inputs.formats import ZIP
from mrvcore.inputs.tables.appearance import Appearance, appearances
from mrvcore.inputs.tables.grid import Grid, framed, require_dimensions
from mrvcore.inputs.tables.text import resplit
from mrvcore.parameters import spelled

_FILLED_CELL = re.compile(rb"""[<:]c\s[^>]*?\br=["']([A-Za-z]+)([0-9]{1,12})["'][^>/]*>""")


def workbook_grids(name: str, content: bytes) -> list[Grid]:
    """Every visible sheet that holds anything."""
    if content.startswith(ZIP):
        with opened_archive(name, content) as archive:
            for member in archive.namelist():
                if member.lower().endswith(".xml"):
                    with archive.open(member) as stream:
                        require_dimensions(name, *_extent(stream))
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        looks = appearances(content)
        grids = [
            _grid(name, book.get_sheet_by_name(sheet.name), looks.get(sheet.name, Appearance()))
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
        ]
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise InputError(
            f"{name} cannot be read as a workbook ({str(error)[:100]}). "
            "Save it again as xlsx or CSV, without a password."
        ) from None
    return [resplit(name, grid) for grid in grids if grid.cells.size]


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


def _grid(name: str, sheet: CalamineSheet, look: Appearance) -> Grid:
    last_row, last_column = sheet.end or (0, 0)
    require_dimensions(name, last_row + 1, last_column + 1)
    rows = sheet.to_python(skip_empty_area=False)
    texts = [[_text(value) for value in row] for row in rows]
    typed = np.array([[type(value) in (int, float) for value in row] for row in rows], ndmin=2)
    height, width = typed.shape
    for i, j in look.percentages:
        if i < height and j < width and typed[i, j]:
            texts[i][j] = f"{100 * float(texts[i][j]):.15g}%"
    merged, spanned = np.zeros(typed.shape, dtype=bool), set()
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or look.merges:
        if top < height and left < width:
            spanned |= {(top + 1, j) for j in range(left + 1, min(right + 1, width))}
            for i in range(top + 1, min(bottom + 1, height)):
                texts[i][left], typed[i, left] = texts[top][left], typed[top, left]
                merged[i, left] = True
    numbers = np.arange(1, height + 1)
    return Grid(
        framed([texts]),
        f"sheet {sheet.name!r} of a workbook",
        sheet.name,
        typed=pd.DataFrame(typed, numbers),
        merged=pd.DataFrame(merged, numbers) if merged.any() else None,
        spanned=frozenset(spanned),
    )


def _text(value: object) -> str:
    return value.isoformat() if isinstance(value, date) else spelled(value)
