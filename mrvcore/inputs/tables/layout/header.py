"""The rows that name a table's columns. Names may be split over several, with units among them."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from itertools import pairwise

import pandas as pd

from mrvcore.inputs.cells import MISSING, is_value, is_word, key, read_roughly
from mrvcore.inputs.tables.headings import heading, is_unit, spellings
from mrvcore.inputs.tables.layout.usual import likeness, numeric_columns
from mrvcore.inputs.tables.sheets.raw_sheet import RawSheet
from mrvcore.numerals import is_number

TOP_ROWS = 200  # that are looked at to find and read the header
_DEEPEST = 8  # rows between the names and the data
_HIGHEST = 3  # rows between the names and a name for a column that has none
_CONTINUATION = re.compile(r"[a-z][^0-9]{0,24}")  # "density", under "Bulk"

Pieces = dict[int, str]  # a column's texts in the header, by row


@dataclass(frozen=True)
class Header:
    names: dict[int, str]  # with any unit in brackets; "" where there is none
    aliases: dict[int, set[str]]  # the keys of a split name's pieces, alone and together
    rows: list[int]  # all that it takes up
    units_rows: list[int]

    @property
    def name_rows(self) -> list[int]:
        return [row for row in self.rows if row not in self.units_rows]


def read_header(sheet: RawSheet, main_row: int, keep_rows: Collection[int] = ()) -> Header:
    """The names in the main row, completed from the rows next to it."""
    main = sheet.row(main_row)
    body = sheet.cells.loc[main_row + 1 :]
    numeric = numeric_columns(body)
    above = _rows_above(sheet, main, numeric)
    above = _rows_naming_blanks(sheet, [*above, main_row], numeric) + above
    below = sorted(set(_rows_below(body.head(TOP_ROWS), main, numeric)) - set(keep_rows))
    block = sheet.rows([*above, main_row, *below])
    units_rows = [row for row in below if any(map(is_unit, block.loc[row]))]
    _spread_units(block, sheet.spanned)
    _spread_names(block, sheet.spanned)

    times_used = Counter(map(key, block.loc[main_row]))
    names = {}
    aliases: dict[int, set[str]] = {}
    for column, texts in block.items():
        pieces = _pieces(texts, main_row)
        main_text = pieces.get(main_row, "")
        if pieces.keys() <= {main_row}:
            names[column] = main_text
            aliases[column] = set()
            continue
        words, units = _words_and_units(pieces, main_row, units_rows if column in numeric else [])
        is_unique = times_used[key(main_text)] == 1
        if is_unique and is_word(main_text) and main_row in words:  # it is name enough
            name = _continued(main_text, words.get(main_row + 1, ""))
            units += [unit.text for text in words.values() for unit in heading(text).units]
        else:
            name = " ".join(words.values())
        names[column] = _with_units(name, units)
        aliases[column] = _aliases(words)
    return Header(names, aliases, list(block.index), units_rows)


def _rows_above(sheet: RawSheet, main: pd.Series, numeric: list[int]) -> list[int]:
    """The row above belongs to the header if it says something of the numeric columns."""
    earlier = sheet.cells.loc[: main.name - 1]
    if earlier.empty:
        return []
    upper = earlier.iloc[-1]
    worded = [column for column in numeric if is_word(upper[column])]
    spans_columns = any((upper.name, column + 1) in sheet.spanned for column in worded)
    is_title = worded == [upper.index[0]] and (upper != "").sum() == 1 and not spans_columns
    if is_title:
        return []

    is_adjacent = upper.name == main.name - 1
    is_heading = spans_columns or _describes_columns(upper[worded], len(numeric))
    if _is_needed(main, worded) or (is_adjacent and is_heading):
        return [upper.name]
    return []


def _rows_naming_blanks(sheet: RawSheet, header_rows: list[int], numeric: list[int]) -> list[int]:
    """The rows up to one that names a numeric column which the header leaves blank."""
    is_blank = (sheet.rows(header_rows)[numeric] == "").all()
    blank_columns = is_blank.index[is_blank]
    top = header_rows[0]
    for row in range(top - 1, top - _HIGHEST - 1, -1):
        if blank_columns.empty or row not in sheet.cells.index:
            break
        texts = sheet.row(row)
        is_title = (texts != "").sum() == 1
        if any(map(is_word, texts[blank_columns])) and not is_title:
            return list(range(row, top))
    return []


def _describes_columns(words: pd.Series, numeric_count: int) -> bool:
    """Whether these words stand above most of the numeric columns, or state a unit."""
    if len(words) > max(numeric_count / 2, 1):
        return True
    return any(heading(f"x {text}").units for text in words)


def _is_needed(main: pd.Series, worded: list[int]) -> bool:
    """Whether a word stands above a cell of the main row that is no name by itself."""
    is_vague = main.duplicated(keep=False) | ~main.map(is_word) | main.map(is_unit)
    return any(is_vague[column] for column in worded if column != main.index[0])


def _rows_below(body: pd.DataFrame, main: pd.Series, numeric: list[int]) -> list[int]:
    """The rows of units, years or further words between the main row and the data."""
    labels = likeness(body, numeric)
    rows = []
    for number, row in body.head(_DEEPEST).iterrows():
        is_unlabelled = labels.odd[number] or row.iloc[0] == ""
        is_sample_or_repeat = labels.named[number] or (row == main).all()
        if any(map(is_value, row[numeric])):
            if is_sample_or_repeat or not (is_unlabelled and _holds_years(body, number, numeric)):
                break
            rows.append(number)
        elif not is_sample_or_repeat:
            fewest_words = 1 if is_unlabelled else 2
            if any(map(is_unit, row)) or sum(map(is_word, row[numeric])) >= fewest_words:
                rows.append(number)
    return rows


def _holds_years(body: pd.DataFrame, row: int, numeric: list[int]) -> bool:
    """Whether the row's numbers are all years, in columns whose values are nothing like years."""
    columns = [column for column in numeric if is_value(body.loc[row, column])]
    if not all(re.fullmatch("(19|20)[0-9]{2}", body.loc[row, column]) for column in columns):
        return False
    for column in columns:
        other_values = pd.Series(read_roughly(body[column].drop(row)))
        if not other_values.between(1700, 2300).any():
            return True
    return False


def _spread_units(block: pd.DataFrame, spanned: frozenset[tuple[int, int]]) -> None:
    """Repeat a unit, in place, over all the columns that its merged cell spans."""
    for row, column in sorted(spanned):
        left = column - 1
        is_in_block = row in block.index and {left, column} <= set(block.columns)
        if is_in_block and is_unit(block.loc[row, left]) and not block.loc[row, column]:
            block.loc[row, column] = block.loc[row, left]


def _spread_names(block: pd.DataFrame, spanned: frozenset[tuple[int, int]]) -> None:
    """Repeat a name, in place, over all the columns that it heads, as SOC does 2020 and 2025."""
    for upper, lower in pairwise(block.index):
        subheadings = block.loc[lower]
        is_vague = subheadings.duplicated(keep=False) | subheadings.map(is_number)
        for left, column in pairwise(block.columns):
            if block.loc[upper, column]:
                continue
            subheading = subheadings[column]
            needs_name = is_vague[column] and subheading and not is_unit(subheading)
            if needs_name or (upper, column) in spanned:
                block.loc[upper, column] = block.loc[upper, left]


def _pieces(texts: pd.Series, main_row: int) -> Pieces:
    pieces = {}
    for row, text in texts.drop_duplicates().items():
        is_placeholder = text.strip("()[] ").lower() in MISSING
        if row == main_row or not is_placeholder:
            pieces[row] = " ".join(text.split())
    return pieces


def _words_and_units(
    pieces: Pieces, main_row: int, units_rows: list[int]
) -> tuple[Pieces, list[str]]:
    """Under a name, whatever stands in a row of units counts as a unit."""
    units = []
    words = {}
    for row, text in pieces.items():
        if is_unit(text):
            units.append(text)
        elif text:
            words[row] = text

    has_name = any(row <= main_row for row in words)
    if has_name:
        for row in units_rows:
            if row in words:
                units.append(words.pop(row))
    if units and not words:  # a name that looks like a unit, such as "C/N" or "m"
        return {main_row: units[0]}, units[1:]
    return words, units


def _continued(name: str, text_below: str) -> str:
    if _CONTINUATION.fullmatch(text_below):
        return f"{name} {text_below}"
    return name


def _with_units(name: str, units: list[str]) -> str:
    for unit in dict.fromkeys(text.strip("()[] ") for text in units):
        is_stated = any(stated.text == unit for stated in heading(name).units)
        if not is_stated:
            name += f" ({unit})"
    return name


def _aliases(words: Pieces) -> set[str]:
    together = " ".join(words.values())
    return spellings(together).union(*map(spellings, words.values()))


def unique_names(names: dict[int, str]) -> dict[int, str]:
    """Blank and repeated names get their column's letter."""
    counts = Counter(map(key, names.values()))
    unique: dict[int, str] = {}
    for column, name in names.items():
        place = f"column {_column_letters(column)}"
        name = name or place
        while counts[key(name)] > 1 or name in unique.values():
            name = f"{name} ({place})"
        unique[column] = name
    return unique


def _column_letters(column: int) -> str:
    """As a spreadsheet names its columns.

    >>> _column_letters(0), _column_letters(27)
    ('A', 'AB')
    """
    rounds, position = divmod(column, 26)
    letter = chr(ord("A") + position)
    if rounds == 0:
        return letter
    return _column_letters(rounds - 1) + letter
