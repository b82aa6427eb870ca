"""What a workbook shows and calamine does not tell: percentages, and an ods file's merges."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import product
from typing import IO
from xml.parsers import expat

from mrvcore import limits

Cell = tuple[int, int]  # row and column, from 0
_PERCENT_STYLE = re.compile(rb"""numFmtId=["'](?:9|10)["']|formatCode=[^>]*%""")


@dataclass
class Appearance:
    percentages: list[Cell] = field(default_factory=list)  # stored as 0.0266, shown as 2.66 %
    merges: list[tuple[Cell, Cell]] = field(default_factory=list)


def appearances(content: bytes) -> dict[str, Appearance]:
    """By the name of the sheet."""
    if not content.startswith(b"PK"):
        return _xls(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "content.xml" in archive.namelist():
            with archive.open("content.xml") as stream:
                return _ods(stream)
        styles = [name for name in archive.namelist() if name.lower().endswith("styles.xml")]
        if any(_PERCENT_STYLE.search(archive.read(name)) for name in styles):
            return _xlsx(content)
    return {}


def _is_percent(number_format: str | None) -> bool:
    """A % in quotation marks or after a backslash is only decoration."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format or "")


def _xlsx(content: bytes) -> dict[str, Appearance]:
    import openpyxl

    looks = {}
    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, keep_links=False)
        for sheet in book.worksheets:
            sheet.reset_dimensions()
            cells = (cell for row in sheet.iter_rows() for cell in row if cell.value is not None)
            shown = [(c.row - 1, c.column - 1) for c in cells if _is_percent(c.number_format)]
            looks[sheet.title] = Appearance(shown)
    return looks


def _xls(content: bytes) -> dict[str, Appearance]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())
    formats = (book.format_map.get(style.format_key) for style in book.xf_list)
    percent = {k for k, known in enumerate(formats) if known and _is_percent(known.format_str)}
    return {
        sheet.name: Appearance(
            [
                cell
                for cell in product(range(sheet.nrows), range(sheet.ncols))
                if sheet.cell_xf_index(*cell) in percent
            ]
        )
        for sheet in book.sheets()
    }


def _ods(stream: IO[bytes]) -> dict[str, Appearance]:
    looks: dict[str, Appearance] = defaultdict(Appearance)
    sheet, rows, columns = "", range(0), range(0)

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal sheet, rows, columns

        def count(name: str) -> int:
            return int(attributes.get(f"table:number-{name}", 1))

        if tag == "table:table":
            sheet, rows = attributes.get("table:name", ""), range(0)
        elif tag == "table:table-row":
            rows, columns = range(rows.stop, rows.stop + count("rows-repeated")), range(0)
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            columns = range(columns.stop, columns.stop + count("columns-repeated"))
            if attributes.get("office:value-type") == "percentage":
                if len(rows) * len(columns) + len(looks[sheet].percentages) > limits.TABLE_CELLS:
                    raise ValueError("too many cells")
                looks[sheet].percentages += product(rows, columns)
            if (down := count("rows-spanned") - 1) + (across := count("columns-spanned") - 1):
                corner = rows.start, columns.start
                looks[sheet].merges.append((corner, (corner[0] + down, corner[1] + across)))

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.ParseFile(stream)
    return looks
