"""The rows that name a table's columns. Names may be split over several, with units among them."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

import pandas as pd

from mrvcore.inputs.cells import MISSING, is_number, is_value, is_word, key, read_roughly
from mrvcore.inputs.tables.grid import Grid
from mrvcore.inputs.tables.headings import heading, is_unit, spellings
from mrvcore.inputs.tables.layout import likeness, numeric_columns

_HEAD = 200
_DEEPEST = 8  # rows between the names and the data


@dataclass(frozen=True)
class Header:
    names: dict[int, str]  # with any unit in brackets; "" where there is none
    aliases: dict[int, set[str]]  # the keys of a split name's pieces, alone and together
    rows: list[int]  # all that it takes up
    units_rows: list[int]


def header_row(cells: pd.DataFrame, wanted: Collection[str]) -> int:
    """The row that names the wanted columns, or else has the most words above numbers."""
    numeric, names = numeric_columns(cells), {heading(name).name for name in wanted}
    head = cells.head(_HEAD)

    def merit(number: int) -> tuple[int, int, bool]:
        row = dict(zip(head.columns, head.loc[number].tolist(), strict=True))
        filled = {text for text in row.values() if text}
        words = {row[j] for j in numeric if row[j] and not is_value(row[j]) and not is_unit(row[j])}
        named = names & {name for text in filled if not is_value(text) for name in spellings(text)}
        named |= names & filled
        return len(named), 2 * len(words) + len(filled), number + 1 in cells.index

    # A header cannot lie below three rows of data in a row.
    full = [bool(numeric) and all(map(is_value, row)) for row in head[numeric].to_numpy()]
    end = next((i + 1 for i in range(len(full)) if full[i : i + 3] == [True] * 3), len(full))
    best = max(head.index[:end], key=merit)
    return int(best if merit(best)[0] or not names else max([best, *head.index], key=merit))


def read_header(grid: Grid, row: int) -> Header:
    main = grid.cells.reindex([row], fill_value="").iloc[0]
    body = grid.cells.loc[row + 1 :]
    numeric = numeric_columns(body)
    above, below = _row_above(grid, main, numeric), _rows_below(body.head(_HEAD), main, numeric)
    block = grid.cells.reindex([*above, row, *below], fill_value="")
    units_rows = [number for number in below if any(map(is_unit, block.loc[number]))]
    block = _spread(block, grid.spanned)
    repeated = Counter(map(key, block.loc[row]))
    names, aliases = {}, {}
    for j, column in block.items():
        pieces = {
            number: " ".join(text.split())
            for number, text in column.drop_duplicates().items()
            if text.strip("()[] ").lower() not in MISSING or number == row
        }
        unique = repeated[key(pieces.get(row, ""))] == 1
        names[j], aliases[j] = _named(pieces, row, units_rows if j in numeric else [], unique)
    return Header(names, aliases, list(block.index), units_rows)


def _row_above(grid: Grid, main: pd.Series, numeric: list[int]) -> list[int]:
    """The row above belongs to the header if it says something of the numeric columns."""
    earlier = grid.cells.loc[: main.name - 1]
    if earlier.empty:
        return []
    upper = earlier.iloc[-1]
    words = [j for j in numeric if is_word(upper[j])]
    spans = any((upper.name, j + 1) in grid.spanned for j in words)
    if not spans and words == list(upper.index[:1]) and (upper != "").sum() == 1:
        return []  # a title
    vague = main.duplicated(keep=False) | ~main.map(is_word) | main.map(is_unit)
    needed = any(vague[j] for j in words if j != main.index[0])
    telling = len(words) > max(len(numeric) / 2, 1) or any(
        heading(f"x {upper[j]}").units for j in words
    )
    return [upper.name] if needed or (upper.name == main.name - 1 and (spans or telling)) else []


def _rows_below(body: pd.DataFrame, main: pd.Series, numeric: list[int]) -> list[int]:
    labels, rows = likeness(body, numeric), []
    for number, row in body.head(_DEEPEST).iterrows():
        unlabelled = labels.odd[number] or row.iloc[0] == ""
        if labels.named[number] or (row == main).all():
            if any(map(is_value, row[numeric])):
                break
        elif any(map(is_value, row[numeric])):
            if not (unlabelled and _holds_years(body, number, numeric)):
                break
            rows.append(number)
        else:
            words = sum(map(is_word, row[numeric]))
            if any(map(is_unit, row)) or words > (0 if unlabelled else 1):
                rows.append(number)
    return rows


def _holds_years(body: pd.DataFrame, number: int, numeric: list[int]) -> bool:
    """Whether the row's numbers are all years, in columns whose values are nothing like years."""
    cells = {j: body.loc[number, j] for j in numeric if is_value(body.loc[number, j])}
    if not all(re.fullmatch("(19|20)[0-9]{2}", text) for text in cells.values()):
        return False
    others = (pd.Series(read_roughly(body[j].drop(number))) for j in cells)
    return any(not values.between(1700, 2300).any() for values in others)


def _spread(block: pd.DataFrame, spanned: frozenset[tuple[int, int]]) -> pd.DataFrame:
    """Repeat a name over all the columns that it heads, as SOC does 2020 and 2025."""
    block = block.copy()
    for row, j in sorted(spanned):
        if row in block.index and {j - 1, j} <= {*block.columns} and is_unit(block.loc[row, j - 1]):
            block.loc[row, j] = block.loc[row, j] or block.loc[row, j - 1]
    for upper, lower in zip(block.index, block.index[1:], strict=False):
        vague = block.loc[lower].duplicated(keep=False) | block.loc[lower].map(is_number)
        for left, j in zip(block.columns, block.columns[1:], strict=False):
            follows = vague[j] and block.loc[lower, j] and not is_unit(block.loc[lower, j])
            if not block.loc[upper, j] and (follows or (upper, j) in spanned):
                block.loc[upper, j] = block.loc[upper, left]
    return block


def _named(
    pieces: dict[int, str], main: int, units_rows: list[int], unique: bool
) -> tuple[str, set[str]]:
    name = pieces.get(main, "")
    if pieces.keys() <= {main}:
        return name, set()
    units = [text for text in pieces.values() if is_unit(text)]
    if any(text and not is_unit(text) for row, text in pieces.items() if row <= main):
        units += [text for row, text in pieces.items() if row in units_rows and text not in units]
    words = {row: text for row, text in pieces.items() if text and text not in units}
    if not words:  # such as "C/N", or "m"
        words, units = {main: units[0]} if units else {}, units[1:]
    whole = " ".join(words.values())
    if main in words and unique and is_word(name):
        rest = words.get(main + 1, "")
        name += f" {rest}" if re.fullmatch(r"[a-z][^0-9]{0,24}", rest) else ""
        units += [unit.text for text in words.values() for unit in heading(text).units]
    else:
        name = whole
    for unit in dict.fromkeys(text.strip("()[] ") for text in units):
        name += "" if unit in [known.text for known in heading(name).units] else f" ({unit})"
    return name, {alias for text in (whole, *words.values()) for alias in spellings(text)}


def unique_names(names: dict[int, str]) -> dict[int, str]:
    """Blank and repeated names get their column's letter."""
    counts = Counter(map(key, names.values()))
    taken: dict[int, str] = {}
    for j, name in names.items():
        while not name or counts[key(name)] > 1 or name in taken.values():
            name = f"{name} (column {_letter(j)})" if name else f"column {_letter(j)}"
        taken[j] = name
    return taken


def _letter(j: int) -> str:
    return (_letter(j // 26 - 1) if j >= 26 else "") + chr(65 + j % 26)
