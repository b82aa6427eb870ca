"""A table that has been read: its columns as numbers or labels, and the rows left out."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from mrvcore.arrays import Floats, Mask
from mrvcore.errors import InputError
from mrvcore.inputs import cells as meaning
from mrvcore.inputs.tables.layout import bare_name, numeric_columns
from mrvcore.wording import listing, quoted


@dataclass(frozen=True)
class Omission:
    """Rows, numbered as a spreadsheet shows them, that were left out for one reason."""

    file: str
    rows: tuple[int, ...]
    reason: str

    def __str__(self) -> str:
        if len(self.rows) == 1:
            return f"Row {self.rows[0]} of {self.file} was left out: {self.reason}."
        rows = listing(self.rows, most=50)
        return f"{len(self.rows):,} rows of {self.file} were left out ({rows}): {self.reason}."


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    cells: pd.DataFrame  # text, indexed by row number
    typed: pd.DataFrame | None  # which cells a workbook stores as numbers
    understood: str
    sheet: str | None
    omissions: tuple[Omission, ...]
    decimal: str | None
    below_limit: float | str | None
    comma_separated: bool
    _parsed: dict[str, Floats] = field(default_factory=dict, init=False, repr=False)

    @property
    def columns(self) -> list[str]:
        return list(self.cells.columns)

    @cached_property
    def numeric_columns(self) -> list[str]:
        return [str(name) for name in numeric_columns(self.cells)]

    def has(self, name: str) -> bool:
        return bool(self._matches(name))

    def column(self, name: str) -> str:
        """The column that `name` means, whatever its case, spaces or unit in brackets."""
        matches = self._matches(name)
        if not matches:
            raise InputError(
                f"{self.name} has no column {quoted([name])}. "
                f"Its columns are {quoted(self.columns)}."
            )
        if not all(self.cells[other].equals(self.cells[matches[0]]) for other in matches[1:]):
            raise InputError(
                f"In {self.name}, {quoted([name])} could be {quoted(matches, 'or')}. "
                "Give one of these names in full."
            )
        return matches[0]

    def _matches(self, name: str) -> list[str]:
        for form in (meaning.key, bare_name):
            if found := [column for column in self.columns if form(column) == meaning.key(name)]:
                return found
        return []

    def where(self, name: str, value: str) -> Self:
        labels = self.cells[self.column(name)]
        same = [label for label in labels.unique() if meaning.key(label) == meaning.key(value)]
        if not same:
            raise InputError(
                f"No row of {self.name} has {name} = {quoted([value])}. "
                f"That column holds {quoted(labels.unique())}."
            )
        understood = f"{self.understood}; only rows with {name} = {value}"
        return replace(self, cells=self.cells[labels.isin(same)], understood=understood)

    def labels(self, name: str) -> pd.Series:
        """The column's text with one spelling for each label, and NaN where it is missing."""
        texts = self.cells[self.column(name)]
        spelled = pd.Series(meaning.respelled(texts.tolist()), index=texts.index, dtype="str")
        return spelled.mask(texts.str.lower().isin(meaning.MISSING_LABELS))

    def numbers(self, name: str) -> pd.Series:
        """The column's numbers, and NaN where they are missing."""
        name = self.column(name)
        if name not in self._parsed:
            self._parsed[name] = self._numbers(name)
        return pd.Series(self._parsed[name], index=self.cells.index)

    def gaps(self, name: str, rows: pd.Index) -> list[Omission]:
        """Why these rows have no value in this column."""
        texts = self.cells.loc[rows, self.column(name)]
        return [
            Omission(self.name, tuple(found), f"{name} is {quoted([text]) if text else 'blank'}")
            for text, found in texts.groupby(texts, sort=False).groups.items()
        ]

    def _numbers(self, name: str) -> Floats:
        point, comma = self._readings(name)
        values = np.where(np.isnan(point), comma, point)
        either = ~np.isnan(point) & ~np.isnan(comma) & (point != comma)
        if either.any():
            mark = self.decimal or self._decimal_mark(name, point, comma, either)
            values[either] = (point if mark == "point" else comma)[either]
        texts = self.cells[name].str.lower()
        unread = np.isnan(values) & ~texts.isin(meaning.MISSING).to_numpy()
        below = unread & texts.str.fullmatch(meaning.BELOW_LIMIT.pattern).to_numpy()
        if (words := unread & ~below).any():
            raise InputError(
                f"{self._locate(name, words)}, which is not a number. Correct or empty the cell."
            )
        if below.any() and self.below_limit is None:
            raise InputError(
                f"{self._locate(name, below)}, a value below the detection limit. Give a number "
                "to use in its place, or drop such rows, which raises the mean.",
                remedy="below-limit",
            )
        if isinstance(self.below_limit, float):
            values[below] = self.below_limit
        return np.where(meaning.is_sentinel(values), np.nan, values)

    def replaced(self, name: str) -> list[int]:
        """The rows in which the user's number stands for a value below the detection limit."""
        texts = self.cells[self.column(name)].str.lower()
        below = texts.str.fullmatch(meaning.BELOW_LIMIT.pattern) & self.numbers(name).notna()
        return list(texts.index[below])

    def _readings(self, name: str, rows: int | None = None) -> tuple[Floats, Floats]:
        """The column under a decimal point, and under a decimal comma."""
        texts = self.cells[name].iloc[:rows]
        point, comma = (meaning.read_as(texts, mark) for mark in meaning.DECIMAL_MARKS)
        if self.typed is not None:
            comma = np.where(self.typed.loc[texts.index, name], point, comma)
        return point, comma

    def _decimal_mark(self, name: str, point: Floats, comma: Floats, either: Mask) -> str:
        """Settle 1,234 and 1.234 by the column's other numbers, or else by the other columns."""
        marks = _marks_in_use(point, comma)
        sure = np.abs(np.fmax(point, comma)[~either & ~np.isnan(np.fmax(point, comma))])
        sure = sure[~meaning.is_sentinel(-sure)]
        if not marks:
            for other in self.numeric_columns:
                marks |= _marks_in_use(*self._readings(other, 1000))
        only_points = bool(np.all(np.abs(point[either]) < np.abs(comma[either])))
        whole = len(sure) and np.all(sure % 1 == 0) and sure.max() >= 100
        if only_points and len(marks) != 1 and (self.comma_separated or not whole):
            marks = {"point"}
        if len(marks) == 1:
            (mark,) = marks
            chosen = np.abs((point if mark == "point" else comma)[either])
            as_thousands = chosen[chosen >= 1000]
            # One stray mark must not make a value a thousand times its neighbours.
            if not (len(sure) and len(as_thousands) and as_thousands.min() > 30 * sure.max() > 0):
                return mark
        raise InputError(
            f"{self._locate(name, either)}, which could have a decimal mark or a thousands mark. "
            "Say whether the decimal mark is a point or a comma.",
            remedy="decimal",
        )

    def _locate(self, name: str, faulty: Mask) -> str:
        texts = self.cells.loc[faulty, name]
        others = f" (see also row {listing(texts.index[1:], most=5)})" if len(texts) > 1 else ""
        place = f"In row {texts.index[0]} of {self.name}{others}"
        return f"{place}, column {quoted([name])} holds {quoted(texts.iloc[:1])}"


def _marks_in_use(point: Floats, comma: Floats) -> set[str]:
    only = {"point": np.isnan(comma) > np.isnan(point), "comma": np.isnan(point) > np.isnan(comma)}
    return {mark for mark, cells in only.items() if cells.any()}
