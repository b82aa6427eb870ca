"""A table that has been read: its columns as numbers or labels, and the rows left out."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np
import pandas as pd

from mrvcore.arrays import Floats
from mrvcore.errors import InputError
from mrvcore.inputs import cells as meaning
from mrvcore.inputs.tables.grid import Position
from mrvcore.inputs.tables.headings import heading
from mrvcore.inputs.tables.layout import numeric_columns
from mrvcore.inputs.tables.numbers import NumberReader
from mrvcore.wording import listing, quoted

Result = TypeVar("Result")
YEAR_COLUMN = "year"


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


class Borrowed(NamedTuple):
    """A column that was joined in. Its own table reads it, and is named in any refusal."""

    table: "Table"
    column: str
    rows: pd.Series  # for each row that has a match, the row of the match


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
    separator: str | None
    aliases: dict[str, set[str]]  # the other names of a column whose heading is split
    merged: pd.DataFrame | None  # which cells only continue the one above
    position: Position | None
    doubts: tuple[str, ...]  # warnings about rows that were kept
    year: str | None = None  # whose columns were chosen, in a table that has some for each
    borrowed: dict[str, Borrowed] = field(default_factory=dict)
    _derived: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    @property
    def columns(self) -> list[str]:
        return list(self.cells.columns)

    @property
    def title(self) -> str:
        return f"{self.name} ({self.sheet})" if self.sheet else self.name

    @cached_property
    def numeric_columns(self) -> list[str]:
        return [str(name) for name in numeric_columns(self.cells)]

    def has(self, name: str) -> bool:
        return bool(self._matches(name))

    def column(self, name: str) -> str:
        """The column that `name` means, whatever its case, spaces or unit."""
        matches = self._matches(name)
        if not matches:
            guessed = (
                not name.isascii() and "text in" in self.understood and "UTF" not in self.understood
            )
            raise InputError(
                f"{self.name} has no column {quoted([name])}. "
                f"Its columns are {quoted(self.columns)}.",
                remedy="encoding" if guessed else None,
            )
        if not all(self.cells[other].equals(self.cells[matches[0]]) for other in matches[1:]):
            raise InputError(
                f"In {self.name}, {quoted([name])} could be {quoted(matches, 'or')}. "
                "Give one of these names in full."
            )
        return matches[0]

    def _matches(self, name: str) -> list[str]:
        asked, key = heading(name), meaning.key(name)

        def in_another_unit(column: str) -> bool:
            kinds = {unit.kind for unit in (*asked.units, *heading(column).units)}
            return len(kinds) == 1 and heading(column).name == asked.name

        tests: list[Callable[[str], bool]] = [
            lambda column: meaning.key(column) == key,
            lambda column: key in (heading(column).name, heading(column).bare),
            lambda column: key in self.aliases.get(column, ()),
            in_another_unit,
        ]
        return next(filter(None, (list(filter(test, self.columns)) for test in tests)), [])

    def with_texts(self, name: str, texts: pd.Series) -> Self:
        column = self.column(name)
        borrowed = {other: origin for other, origin in self.borrowed.items() if other != column}
        return replace(self, cells=self.cells.assign(**{column: texts}), borrowed=borrowed)

    def continued(self, name: str) -> pd.Series:
        """Whether each cell is only the lower part of one that is merged over several rows."""
        if self.merged is None or self.column(name) not in self.merged:
            return pd.Series(False, index=self.cells.index)
        return self.merged.loc[self.cells.index, self.column(name)]

    @cached_property
    def years(self) -> dict[str, dict[str, str]]:
        """Where columns such as soc_2020 and soc_2025 hold campaigns: each one's, by plain name."""
        dated = [
            (
                years[0],
                column,
                re.sub(rf"[ _.-]*[(\[]?{years[0]}[)\]]?", "", column).strip(" _.-") or "value",
            )
            for column in self.numeric_columns
            if len(years := re.findall(meaning.YEAR, column)) == 1 and not self.has(YEAR_COLUMN)
        ]
        counts = Counter(heading(stem).name for _, _, stem in dated)
        by_year: dict[str, dict[str, str]] = {}
        for year, column, stem in sorted(dated):
            if counts[heading(stem).name] > 1:
                by_year.setdefault(year, {})[column] = stem
        return by_year

    def _of_year(self, year: str) -> Self:
        others = [c for own, columns in self.years.items() if own != year for c in columns]
        names = {c: stem for c, stem in self.years[year].items() if stem not in self.cells}
        cells, typed, merged = (
            None
            if frame is None
            else frame.drop(columns=others, errors="ignore").rename(columns=names)
            for frame in (self.cells.assign(**{YEAR_COLUMN: year}), self.typed, self.merged)
        )
        borrowed = {
            names.get(c, c): origin for c, origin in self.borrowed.items() if c not in others
        }
        understood = f"{self.understood}; the columns of {year}"
        return replace(
            self,
            cells=cells,
            typed=typed,
            merged=merged,
            borrowed=borrowed,
            understood=understood,
            year=year,
        )

    def where(self, name: str, value: str) -> Self:
        if meaning.key(name) == YEAR_COLUMN and value in self.years:
            return self._of_year(value)
        labels = self.cells[self.column(name)]
        same = [label for label in labels.unique() if meaning.key(label) == meaning.key(value)]
        if not same and re.fullmatch(meaning.YEAR, value):  # a year selects the days within it
            same = labels[labels.str.extract(meaning.YEAR)[0] == value].unique().tolist()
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
        return pd.Series(self.remember(name, lambda: self._numbers(name)), index=self.cells.index)

    def remember(self, key: Hashable, compute: Callable[[], Result]) -> Result:
        """What follows from this table is kept with it, and goes when it does."""
        if key not in self._derived:
            self._derived[key] = compute()
        result: Result = self._derived[key]
        return result

    def gaps(self, name: str, rows: pd.Index) -> list[Omission]:
        """Why these rows have no value in this column."""
        column = self.column(name)
        reasons = self.cells.loc[rows, column].map(
            lambda text: f"{name} is {quoted([text]) if text else 'blank'}"
        )
        if origin := self.borrowed.get(column):
            reasons[~rows.isin(origin.rows.index)] = f"it has no match in {origin.table.title}"
        return self.left_out(reasons)

    def left_out(self, reasons: pd.Series) -> list[Omission]:
        """From a reason for each row, or "" for one that stays."""
        groups = reasons.groupby(reasons, sort=False).groups.items()
        return [Omission(self.name, tuple(rows), reason) for reason, rows in groups if reason]

    def _numbers(self, name: str) -> Floats:
        if origin := self.borrowed.get(name):
            rows = origin.rows[origin.rows.index.isin(self.cells.index)]
            matched = replace(origin.table, cells=origin.table.cells.loc[rows.unique()])
            return np.asarray(rows.map(matched.numbers(origin.column)).reindex(self.cells.index))
        witnesses = [other for other in self.numeric_columns if other not in self.borrowed]
        habits = self.separator, self.decimal, self.below_limit
        return NumberReader(self.name, self.cells, self.typed, witnesses, *habits).read(name)

    def replacements(self, name: str) -> list[str]:
        """A warning, if the user's number stands for any value below the detection limit."""
        if not isinstance(self.below_limit, float):
            return []
        texts = self.cells[self.column(name)].str.lower()
        rows = texts.index[texts.str.fullmatch(meaning.BELOW_LIMIT.pattern)]
        said = f"In row {listing(rows)} of {self.name}, {name} is below the detection limit"
        return [f"{said} and was replaced by {self.below_limit:g}."] if len(rows) else []


def complete_rows(table: Table, needed: Mapping[str, pd.Series]) -> tuple[pd.Index, list[Omission]]:
    """The rows that have a value in each of these columns, and why the others were left out."""
    rows, omissions = table.cells.index, list(table.omissions)
    for name, values in needed.items():
        missing = values[rows].isna()
        omissions += table.gaps(name, rows[missing])
        rows = rows[~missing]
    return rows, omissions
