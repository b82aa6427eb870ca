"""Text files: which encoding, and which separator."""

import _csv
import codecs
import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from statistics import median

import charset_normalizer
import numpy as np

from mrvcore import limits
from mrvcore.errors import InputError
from mrvcore.inputs.cells import is_number
from mrvcore.inputs.tables.grid import Grid, framed, require_dimensions

# In order of preference: a comma also turns up inside numbers, and a space inside names.
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_BLOCK_ROWS = 10_000
_NO_SEPARATOR = "\x1f"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [f"cp{n}" for n in (*range(1250, 1258), 850, 866, 874, 932, 949, 950)]
_CODE_PAGES += ["gb18030", "mac_roman"]


def text_grid(name: str, content: bytes, encoding: str | None) -> Grid:
    text, encoding = _decoded(name, content, encoding)
    grid = split(name, text, f"text in {encoding.upper().replace('_', '-')}")
    return resplit(name, grid)


def resplit(name: str, grid: Grid) -> Grid:
    """Split again where a spreadsheet has put each whole line into one cell."""
    if grid.cells.shape[1] != 1:
        return grid
    lines = grid.cells.iloc[:, 0].reindex(range(1, grid.cells.index[-1] + 1), fill_value="")
    text = "\n".join(lines)
    if _separator(text) in (" ", _NO_SEPARATOR):
        return grid
    return split(name, text, grid.understood, grid.sheet)


def split(name: str, text: str, kind: str, sheet: str | None = None) -> Grid:
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    require_dimensions(name, text.count("\n"), 1)
    first, _, rest = text.partition("\n")
    if len(first := first.strip('"')) == 5 and first.lower().startswith("sep="):
        text, separator = rest, first[4] if first[4] in _SEPARATORS else _separator(rest)
    else:
        separator = _separator(text)
    _require_few_cells(name, text, separator)
    lengths: list[int] = []

    def blocks() -> Iterator[list[list[str]]]:
        reader = _rows(text, separator)
        while True:
            rows: list[list[str]] = []
            lines = reader.line_num
            try:
                rows.extend(islice(reader, _BLOCK_ROWS))
            except csv.Error:
                raise _open_quote(name, len(lengths) + len(rows) + 1) from None
            if not rows:
                return
            if reader.line_num - lines > len(rows):
                _require_closed_quotes(name, rows, separator, first=len(lengths) + 1)
            lengths.extend(map(len, rows))
            require_dimensions(name, len(lengths), max(map(len, rows)))
            yield rows

    cells = framed(blocks())
    if separator in _SEPARATORS:
        kind += f", separated by {_SEPARATORS[separator]}"
    return Grid(cells, kind, sheet, separator=separator, lengths=np.array(lengths, dtype=np.int64))


def _require_few_cells(name: str, text: str, separator: str) -> None:
    """Count the cells before making room for any."""
    if separator == " " or text.count(separator) + text.count("\n") <= limits.TABLE_CELLS:
        return
    quoted = sum(quote[0].count(separator) for quote in re.finditer('"[^"]*"', text))
    if text.count(separator) + text.count("\n") - quoted > limits.TABLE_CELLS:
        raise InputError(f"{name} is beyond the limit of {limits.TABLE_CELLS:,} cells.")


def _rows(text: str, separator: str) -> "_csv.Reader":
    lines = (line[0] for line in re.finditer(".*\n|.+", text))
    padless = (line.strip() for line in lines) if separator == " " else lines
    return csv.reader(padless, delimiter=separator, skipinitialspace=True)


def _separator(text: str) -> str:
    """The separator that frees the most numbers, among those that also split a header."""

    def numbers_freed(separator: str) -> int:
        rows = []
        with suppress(csv.Error):
            rows += [row for row in islice(_rows(text[:200_000], separator), 200) if row]
        if not rows or median(map(len, rows)) == 1:
            return -1
        counts = [sum(is_number(cell.strip()) for cell in row) for row in rows]
        headed = any(len(row) > 1 and not count for row, count in zip(rows, counts, strict=True))
        return sum(counts) if headed or len(rows[0]) > 1 else -1

    scores = {separator: numbers_freed(separator) for separator in _SEPARATORS}
    spaces = scores.pop(" ")
    best = max(scores, key=scores.__getitem__)
    if scores[best] > 0:
        return best
    return " " if spaces > 0 else best if scores[best] == 0 else _NO_SEPARATOR


def _require_closed_quotes(name: str, rows: list[list[str]], separator: str, first: int) -> None:
    """A note may run over several lines, but not over lines that look like rows."""
    width = median(map(len, rows))
    for number, row in enumerate(rows, start=first):
        for line in (line for cell in row for line in cell.split("\n")[1:]):
            parts = line.split(separator)
            if len(parts) >= width and any(is_number(part.strip()) for part in parts):
                raise _open_quote(name, number)


def _open_quote(name: str, row: int) -> InputError:
    return InputError(
        f"A quotation mark in row {row} of {name} is not closed, and swallows the rows below it. "
        "Remove or close it."
    )


def _decoded(name: str, content: bytes, encoding: str | None) -> tuple[str, str]:
    encoding = encoding or _encoding(content)
    try:
        text = content.decode(encoding).lstrip("\ufeff").rstrip("\x1a\x00")
    except (LookupError, ValueError):
        message = f"{name} cannot be read as {encoding[:40]}. Save it as CSV in UTF-8."
        raise InputError(message, remedy="encoding") from None
    if "\x00" in text:
        raise InputError(f"{name} holds binary data, not a table. Save it as CSV, xlsx or ods.")
    if text.lstrip()[:5].lower().startswith(("%pdf", "<?xml", "<html", "<!doc")):
        raise InputError(f"{name} is not a table. Save it as CSV, xlsx, xls or ods.")
    return text, encoding


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = content[:2000:2].count(0), content[1:2000:2].count(0)
    if abs(even - odd) > len(content[:2000]) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    with suppress(UnicodeDecodeError):
        content.decode()
        return "utf-8"
    telling = islice((line for line in content.splitlines() if not line.isascii()), 500)
    guesses = charset_normalizer.from_bytes(b"\n".join(telling), cp_isolation=_CODE_PAGES)
    if (best := guesses.best()) is None:
        return "latin-1" if "\ufffd" in content.decode("cp1252", "replace") else "cp1252"
    # A few accents fit many code pages equally well, and the Western one is the most used.
    western = (guess for guess in guesses if "cp1252" in guess.could_be_from_charset)
    return "cp1252" if any(g.chaos <= best.chaos + 0.02 for g in western) else best.encoding
