"""Rows as CSV and xlsx, in which a user's text never becomes a formula."""

import csv
import io
import math
import re
from collections.abc import Mapping, Sequence

Rows = Sequence[Mapping[str, object]]
_FORMULA = re.compile(r"\s*(?![-+]?[0-9.,]+(?:[eE][-+]?[0-9]+)?\Z)[-+=@]")
_SHEET_ROWS = 1_000_000


def _cells(rows: Rows) -> list[list[object]]:
    header = list(dict.fromkeys(name for row in rows for name in row))
    body = ([row.get(name) for name in header] for row in rows)
    return [[*header], *([None if _is_blank(v) else v for v in row] for row in body)]


def _is_blank(value: object) -> bool:
    return isinstance(value, float) and not math.isfinite(value)


def csv_text(rows: Rows) -> str:
    """Text that a spreadsheet would run gets a leading apostrophe, which our reader removes."""
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(
        [f"'{v}" if isinstance(v, str) and _FORMULA.match(v) else v for v in row]
        for row in _cells(rows)
    )
    return out.getvalue()


def csv_bytes(rows: Rows) -> bytes:
    """With the mark by which Excel knows UTF-8."""
    return csv_text(rows).encode("utf-8-sig")


def xlsx_bytes(sheets: Mapping[str, Rows]) -> bytes:
    import xlsxwriter

    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            for start in range(0, len(rows), _SHEET_ROWS):
                sheet = book.add_worksheet(f"{name} {start // _SHEET_ROWS + 1}" if start else name)
                # Left to itself, write() turns some text into formulas and links.
                sheet.add_write_handler(str, lambda own, *cell: own.write_string(*cell))
                for number, row in enumerate(_cells(rows[start : start + _SHEET_ROWS])):
                    sheet.write_row(number, 0, row)
                sheet.freeze_panes(1, 0)
                sheet.autofit()
    return out.getvalue()
