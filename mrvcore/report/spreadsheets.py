"""Rows as CSV and xlsx, in which a user's text never becomes a formula."""

import csv
import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence

Rows = Sequence[Mapping[str, object]]
_FORMULA = re.compile(r"\s*(?![-+]?[0-9.,]+(?:[eE][-+]?[0-9]+)?\Z)[-+=@]")
_SHEET_ROWS = 1_000_000


def _cells(rows: Rows) -> list[list[object]]:
    """The header, then the rows. A cell that a row lacks, or that is NaN, is None."""
    header = list(dict.fromkeys(name for row in rows for name in row))
    body = [[_blank_unless_finite(row.get(name)) for name in header] for row in rows]
    return [[*header], *body]


def _blank_unless_finite(value: object) -> object:
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def _never_a_formula(value: object) -> object:
    """Text that a spreadsheet would run gets a leading apostrophe, which our reader removes."""
    if isinstance(value, str) and _FORMULA.match(value):
        return f"'{value}"
    return value


def csv_text(rows: Rows) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for row in _cells(rows):
        writer.writerow(map(_never_a_formula, row))
    return text.getvalue()


def csv_bytes(rows: Rows) -> bytes:
    """With the mark by which Excel knows UTF-8."""
    return csv_text(rows).encode("utf-8-sig")


def xlsx_bytes(sheets: Mapping[str, Rows]) -> bytes:
    """A table that is too long for one sheet goes on in a second, a third and so on."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, rows in _in_sheets_that_fit(sheets):
            sheet = book.add_worksheet(name)
            # Left to itself, write() turns some text into formulas and links.
            sheet.add_write_handler(str, lambda worksheet, *cell: worksheet.write_string(*cell))
            for number, row in enumerate(_cells(rows)):
                sheet.write_row(number, 0, row)
            sheet.freeze_panes(1, 0)
            sheet.autofit()
    return content.getvalue()


def _in_sheets_that_fit(sheets: Mapping[str, Rows]) -> Iterator[tuple[str, Rows]]:
    for name, rows in sheets.items():
        for number, start in enumerate(range(0, len(rows), _SHEET_ROWS), start=1):
            title = name
            if number > 1:
                title = f"{name} {number}"
            yield title, rows[start : start + _SHEET_ROWS]
