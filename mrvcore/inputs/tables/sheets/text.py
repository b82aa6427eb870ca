"""Text files: which separator they use, and the cells between."""

import _csv
import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from statistics import median

import numpy as np

from mrvcore import limits
from mrvcore.errors import InputError
from mrvcore.inputs.cells import WITH_UNCERTAINTY
from mrvcore.inputs.tables.sheets.decoding import decoded, likeliest_encoding
from mrvcore.inputs.tables.sheets.raw_sheet import RawSheet, framed, require_dimensions
from mrvcore.numerals import is_number

# In order of preference: a comma also turns up inside numbers, and a space inside names.
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_NO_SEPARATOR = "\x1f"
_BLOCK_ROWS = 10_000
_UNFIT = -1  # the score of a separator that makes no table


def text_sheet(file_name: str, content: bytes, encoding: str | None) -> RawSheet:
    encoding = encoding or likeliest_encoding(content)
    text = decoded(file_name, content, encoding)
    sheet = _split(file_name, text, f"text in {encoding.upper().replace('_', '-')}")
    return resplit(file_name, sheet)


def resplit(file_name: str, sheet: RawSheet) -> RawSheet:
    """Split again where a spreadsheet has put each whole line into one cell."""
    if sheet.cells.shape[1] != 1:
        return sheet
    lines = sheet.rows(range(1, sheet.cells.index[-1] + 1)).iloc[:, 0]
    text = "\n".join(lines.tolist())
    if _likeliest_separator(text) in (" ", _NO_SEPARATOR):
        return sheet
    return _split(file_name, text, sheet.understood, sheet.name)


def _split(file_name: str, text: str, understood: str, sheet_name: str | None = None) -> RawSheet:
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    require_dimensions(file_name, text.count("\n"), 1)
    text, separator = _without_declaration(text)
    if separator not in _SEPARATORS:
        separator = _likeliest_separator(text)
    _require_few_cells(file_name, text, separator)

    lengths: list[int] = []
    cells = framed(_blocks(file_name, text, separator, lengths))
    if separator in _SEPARATORS:
        understood += f", separated by {_SEPARATORS[separator]}"
    line_lengths = np.array(lengths, dtype=np.int64)
    return RawSheet(cells, understood, sheet_name, separator=separator, line_lengths=line_lengths)


def _without_declaration(text: str) -> tuple[str, str]:
    """The text after a first line such as Excel's "sep=;", and the separator that it declares."""
    first_line, _, rest = text.partition("\n")
    declaration = first_line.strip('"')
    if len(declaration) == 5 and declaration.lower().startswith("sep="):
        return rest, declaration[-1]
    return text, ""


def _blocks(
    file_name: str, text: str, separator: str, lengths: list[int]
) -> Iterator[list[list[str]]]:
    """The rows, a block at a time. The number of cells in each is appended to `lengths`."""
    reader = _rows(text, separator)
    while True:
        first_row = len(lengths) + 1
        lines_before = reader.line_num
        rows: list[list[str]] = []
        try:
            rows.extend(islice(reader, _BLOCK_ROWS))
        except csv.Error:
            raise _open_quote(file_name, first_row + len(rows)) from None
        if not rows:
            return
        has_cells_of_several_lines = reader.line_num - lines_before > len(rows)
        if has_cells_of_several_lines:
            _require_closed_quotes(file_name, rows, separator, first_row)
        lengths.extend(map(len, rows))
        require_dimensions(file_name, len(lengths), max(map(len, rows)))
        yield rows


def _rows(text: str, separator: str) -> "_csv.Reader":
    lines: Iterator[str] = map(re.Match.group, re.finditer(".*\n|.+", text))
    if separator == " ":
        lines = map(str.strip, lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _require_few_cells(file_name: str, text: str, separator: str) -> None:
    """Count the cells before making room for any."""
    cells = text.count(separator) + text.count("\n")
    if separator == " " or cells <= limits.TABLE_CELLS:
        return
    within_quotes = sum(quote[0].count(separator) for quote in re.finditer('"[^"]*"', text))
    if cells - within_quotes > limits.TABLE_CELLS:
        raise InputError(f"{file_name} is beyond the limit of {limits.TABLE_CELLS:,} cells.")


def _likeliest_separator(text: str) -> str:
    """The separator that frees the most numbers. Spaces count only if no other frees any."""
    start = text[:200_000]
    scores = {separator: _numbers_freed(start, separator) for separator in _SEPARATORS}
    score_of_spaces = scores.pop(" ")
    best = max(scores, key=scores.__getitem__)
    if scores[best] > 0:
        return best
    if score_of_spaces > 0:
        return " "
    if scores[best] == _UNFIT:
        return _NO_SEPARATOR
    return best


def _numbers_freed(text: str, separator: str) -> int:
    """How many cells of the first rows are numbers, if this separator also splits a header."""
    rows = []
    with suppress(csv.Error):
        rows = [row for row in islice(_rows(text, separator), 200) if row]
    if not rows or median(map(len, rows)) == 1:
        return _UNFIT
    counts = [_count_numbers(row) for row in rows]
    has_row_of_names = any(
        len(row) > 1 and count == 0 for row, count in zip(rows, counts, strict=True)
    )
    if has_row_of_names or len(rows[0]) > 1:
        return sum(counts)
    return _UNFIT


def _count_numbers(cells: list[str]) -> int:
    texts = [cell.strip() for cell in cells]
    return len([text for text in texts if is_number(text) or re.match(WITH_UNCERTAINTY, text)])


def _require_closed_quotes(
    file_name: str, rows: list[list[str]], separator: str, first_row: int
) -> None:
    """A note may run over several lines, but not over lines that look like rows."""
    usual_width = median(map(len, rows))
    for number, row in enumerate(rows, start=first_row):
        for cell in row:
            for line in cell.split("\n")[1:]:
                parts = line.split(separator)
                if len(parts) >= usual_width and _count_numbers(parts):
                    raise _open_quote(file_name, number)


def _open_quote(file_name: str, row: int) -> InputError:
    return InputError(
        f"A quotation mark in row {row} of {file_name} is not closed, and swallows the rows below "
        "it. Remove or close it."
    )
