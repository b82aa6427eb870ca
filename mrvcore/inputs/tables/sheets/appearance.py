"""What a workbook shows and calamine does not tell: percentages, hidden rows, and ods merges."""

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import chain, product
from typing import IO
from xml.etree import ElementTree
from xml.parsers import expat

from mrvcore import limits
from mrvcore.quiet import warnings_ignored

Cell = tuple[int, int]  # row and column, from 0
Merge = tuple[Cell, Cell]  # top left and bottom right
_HIDDEN_ROW = re.compile(
    rb"""[<:]row\s(?=[^>]*\bhidden=["'](?:1|true))[^>]*?\br=["']([0-9]{1,9})"""
)
_PERCENT_STYLE = re.compile(rb"""numFmtId=["'](?:9|10)["']|formatCode=[^>]*%""")


@dataclass
class Appearance:
    percentages: list[Cell] = field(default_factory=list)  # stored as 0.0266, shown as 2.66 %
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)  # from 0


def appearances(content: bytes, unread: Collection[str] = ()) -> dict[str, Appearance]:
    """By the name of the sheet. The cells of `unread` xlsx sheets are not looked at."""
    if not content.startswith(b"PK"):
        return _of_xls(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "content.xml" in archive.namelist():
            with archive.open("content.xml") as stream:
                return _OdsScanner().scan(stream)
        by_sheet: dict[str, Appearance] = defaultdict(Appearance)
        # Reading an xlsx file's formats is slow, and needless if none of them is a percentage.
        styles = [name for name in archive.namelist() if name.lower().endswith("styles.xml")]
        if any(_PERCENT_STYLE.search(archive.read(name)) for name in styles):
            with warnings_ignored():  # openpyxl warns of all that it could not save again
                by_sheet.update(_of_xlsx(content, unread))
        for sheet, member in xlsx_members(archive).items():
            with archive.open(member) as stream:
                by_sheet[sheet].hidden_rows = _hidden_xlsx_rows(stream)
    return by_sheet


def xlsx_members(archive: zipfile.ZipFile) -> dict[str, str]:
    """The file in the archive that holds each sheet."""
    book = "xl/workbook.xml"
    links = "xl/_rels/workbook.xml.rels"
    if not {book, links} <= set(archive.namelist()):
        return {}
    paths = {}
    for link in ElementTree.fromstring(archive.read(links)):
        paths[link.get("Id")] = "xl/" + link.get("Target", "").lstrip("/").removeprefix("xl/")
    members = {}
    for sheet in ElementTree.fromstring(archive.read(book)).iterfind(".//{*}sheet"):
        link_id = next((text for name, text in sheet.items() if name.endswith("}id")), None)
        if paths.get(link_id) in archive.namelist():
            members[sheet.get("name", "")] = paths[link_id]
    return members


def _hidden_xlsx_rows(xml: IO[bytes]) -> list[int]:
    rows: set[int] = set()
    for chunk in overlapping_chunks(xml):
        if b"hidden=" in chunk:
            rows.update(int(number) - 1 for number in _HIDDEN_ROW.findall(chunk))
    return sorted(rows)


def overlapping_chunks(xml: IO[bytes]) -> Iterator[bytes]:
    """The XML in pieces. They overlap, since a tag may straddle two of them."""
    overlap = b""
    for chunk in iter(lambda: xml.read(2**22), b""):
        yield overlap + chunk
        overlap = chunk[-1000:]


def _is_percent(number_format: str | None) -> bool:
    """A % in quotation marks or after a backslash is only decoration."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format or "")


def _of_xlsx(content: bytes, unread: Collection[str]) -> dict[str, Appearance]:
    import openpyxl  # slow to import

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, keep_links=False)
    by_sheet = {}
    for sheet in book.worksheets:
        if sheet.title in unread:
            continue
        sheet.reset_dimensions()
        percentages = []
        for cell in chain.from_iterable(sheet.iter_rows()):
            if cell.value is not None and _is_percent(cell.number_format):
                percentages.append((cell.row - 1, cell.column - 1))
        by_sheet[sheet.title] = Appearance(percentages)
    return by_sheet


def _of_xls(content: bytes) -> dict[str, Appearance]:
    import xlrd  # slow to import

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())
    percent_styles = set()
    for number, style in enumerate(book.xf_list):
        number_format = book.format_map.get(style.format_key)
        if number_format and _is_percent(number_format.format_str):
            percent_styles.add(number)
    by_sheet = {}
    for sheet in book.sheets():
        cells = product(range(sheet.nrows), range(sheet.ncols))
        percentages = [cell for cell in cells if sheet.cell_xf_index(*cell) in percent_styles]
        hidden_rows = [row for row, info in sheet.rowinfo_map.items() if info.hidden]
        by_sheet[sheet.name] = Appearance(percentages, hidden_rows=hidden_rows)
    return by_sheet


class _OdsScanner:
    """Follows the tags of an ods file, in which one tag may stand for many rows or columns."""

    def __init__(self) -> None:
        self.by_sheet: dict[str, Appearance] = defaultdict(Appearance)
        self.sheet = ""
        self.rows = range(0)
        self.columns = range(0)
        self.is_hidden = False

    def scan(self, stream: IO[bytes]) -> dict[str, Appearance]:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._enter
        parser.ParseFile(stream)
        return self.by_sheet

    def _enter(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.sheet = attributes.get("table:name", "")
            self.rows = range(0)
        elif tag == "table:table-row":
            self.rows = _following(self.rows, _count(attributes, "rows-repeated"))
            self.columns = range(0)
            self.is_hidden = attributes.get("table:visibility", "visible") != "visible"
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self.columns = _following(self.columns, _count(attributes, "columns-repeated"))
            self._note_cell(attributes)

    def _note_cell(self, attributes: dict[str, str]) -> None:
        appearance = self.by_sheet[self.sheet]
        if self.is_hidden and "office:value-type" in attributes:
            appearance.hidden_rows += self.rows[: limits.ROWS - len(appearance.hidden_rows)]
            self.is_hidden = False  # once for a row is enough
        if attributes.get("office:value-type") == "percentage":
            count = len(appearance.percentages) + len(self.rows) * len(self.columns)
            if count > limits.TABLE_CELLS:
                raise ValueError("too many cells")
            appearance.percentages += product(self.rows, self.columns)

        height = _count(attributes, "rows-spanned")
        width = _count(attributes, "columns-spanned")
        if height > 1 or width > 1:
            top = self.rows.start
            left = self.columns.start
            appearance.merges.append(((top, left), (top + height - 1, left + width - 1)))


def _count(attributes: dict[str, str], name: str) -> int:
    return int(attributes.get(f"table:number-{name}", 1))


def _following(previous: range, count: int) -> range:
    return range(previous.stop, previous.stop + count)
