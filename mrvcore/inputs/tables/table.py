"""A table that has been read: its columns as numbers or labels, and the rows left out."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self, TypeVar

import numpy as np
import pandas as pd

from mrvcore.arrays import Floats
from mrvcore.caching import Cache
from mrvcore.errors import InputError
from mrvcore.inputs import cells as meaning
from mrvcore.inputs.tables.dated_columns import dated_column, selection_advice
from mrvcore.inputs.tables.headings import Heading, heading
from mrvcore.inputs.tables.layout.usual import numeric_columns
from mrvcore.inputs.tables.numbers import NumberReader
from mrvcore.inputs.tables.row_warnings import without_rows
from mrvcore.inputs.tables.sheets.raw_sheet import Position
from mrvcore.wording import listing, quoted

Result = TypeVar("Result")
YEAR_COLUMN = "year"
KEY_JOINER = " + "  # between the columns in the name of a key
_COLUMN_LETTER = re.compile(r" \(column [A-Z]+\)$")  # that the reader adds to headings alike
_HEADINGS_KEPT = 4096
_RESULTS_KEPT = 256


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

    def without(self, rows: pd.Index) -> Self:
        return replace(self, rows=tuple(row for row in self.rows if row not in rows))


class Borrowed(NamedTuple):
    """A column that was joined in. Its own table reads it, and is named in any refusal."""

    table: "Table"
    column: str
    rows: pd.Series  # for each row that has a match, the row of the match


@dataclass(frozen=True, eq=False)
class Table:
    """Cells of text under named columns. Rows keep the numbers that a spreadsheet shows."""

    name: str  # of the file
    cells: pd.DataFrame
    typed: pd.DataFrame | None  # which cells a workbook stores as numbers
    understood: str  # how the file was read, in words
    sheet: str | None
    omissions: tuple[Omission, ...]
    decimal: str | None
    below_limit: float | str | None
    separator: str | None
    aliases: dict[str, set[str]]  # the other names of a column whose heading is split
    merged: pd.DataFrame | None  # which cells only continue the one above
    position: Position | None
    warnings: tuple[str, ...]  # about rows that were kept
    year: str | None = None  # whose columns were chosen, in a table that has some for each
    borrowed: dict[str, Borrowed] = field(default_factory=dict)
    measured: tuple[str, ...] = ()  # columns that are no coordinates, whatever their headings
    key_names: tuple[str, ...] = ()  # columns that the file lacks, made by joining several
    omitted_cells: pd.DataFrame | None = None  # of the rows that the reader left out
    # A table that is made from this one shares its headings, but none of its results.
    _headings: Cache = field(default_factory=lambda: Cache(_HEADINGS_KEPT), repr=False)
    _results: Cache = field(default_factory=lambda: Cache(_RESULTS_KEPT), init=False, repr=False)

    @property
    def columns(self) -> list[str]:
        return list(self._column_names)

    @cached_property
    def _column_names(self) -> list[str]:
        """pandas is slow to list them."""
        return list(self.cells.columns.tolist())

    @property
    def title(self) -> str:
        if self.sheet:
            return f"{self.name} ({self.sheet})"
        return self.name

    @cached_property
    def numeric_columns(self) -> list[str]:
        return [str(name) for name in numeric_columns(self.cells)]

    @cached_property
    def filled_columns(self) -> list[str]:
        """Those that hold something."""
        return [name for name in self.columns if (self.cells[name] != "").any()]

    def remember(self, key: Hashable, compute: Callable[[], Result]) -> Result:
        """What follows from this table is kept with it, and goes when it does."""
        return self._results.get(key, compute)

    # Finding a column

    def heading(self, column: str) -> Heading:
        return self._headings.get(column, lambda: heading(column))

    def has(self, name: str) -> bool:
        return bool(self._matches(name))

    def column(self, name: str) -> str:
        """The column that `name` means, whatever its case, spaces or unit."""
        matches = self._matches(name)
        if not matches:
            raise self._no_such_column(name)
        first, *others = matches
        if not all(self.cells[other].equals(self.cells[first]) for other in others):
            raise InputError(
                f"In {self.name}, {quoted([name])} could be {quoted(matches, 'or')}. "
                "Give one of these names in full."
            )
        return first

    def _no_such_column(self, name: str) -> InputError:
        message = f"{self.name} has no column {quoted([name])}. "
        advice = selection_advice(self.seasons, name.rpartition(":")[2])  # as in after:soc_2025
        if advice:
            return InputError(message + advice)
        if self.year and any(column.startswith(name) for column in self.columns):
            message += "If its headings name a season too, select both, as in year=2021Fall. "
        message += f"Its columns are {quoted(self.columns)}."
        encoding_was_guessed = "text in" in self.understood and "UTF" not in self.understood
        if encoding_was_guessed and not name.isascii():
            return InputError(message, remedy="encoding")
        return InputError(message)

    def _matches(self, name: str) -> list[str]:
        """The columns that pass the strictest test that any of them passes."""
        name_key = meaning.key(name)

        def has_same_name(column: str) -> bool:
            return meaning.key(column) == name_key

        def is_spelled_so(column: str) -> bool:
            return _COLUMN_LETTER.sub("", column) == name

        def has_name_and_unit(column: str) -> bool:
            return name_key in (self.heading(column).name, self.heading(column).bare)

        def has_alias(column: str) -> bool:
            return name_key in self.aliases.get(column, ())

        def is_in_another_unit(column: str) -> bool:
            wanted = self.heading(name)
            stated = self.heading(column)
            kinds = {unit.kind for unit in wanted.units + stated.units}
            return len(kinds) == 1 and stated.name == wanted.name

        tests = (has_same_name, is_spelled_so, has_name_and_unit, has_alias, is_in_another_unit)
        for test in tests:
            matches = [column for column in self.columns if test(column)]
            if matches:
                return matches
        return []

    # Reading a column

    def labels(self, name: str) -> pd.Series:
        """The column's text with one spelling for each label, and NaN where it is missing."""
        column = self.column(name)
        return self.remember(("labels", column), lambda: self._labels(column)).copy()

    def _labels(self, column: str) -> pd.Series:
        texts = self.cells[column]
        is_missing = texts.str.lower().isin(meaning.MISSING_LABELS)
        return meaning.in_first_spelling(texts).mask(is_missing)

    def numbers(self, name: str) -> pd.Series:
        """The column's numbers, and NaN where they are missing."""
        column = self.column(name)
        numbers = self.remember(column, lambda: self._numbers(column))
        return pd.Series(numbers, index=self.cells.index)

    def _numbers(self, column: str) -> Floats:
        if column in self.borrowed:
            return self._borrowed_numbers(self.borrowed[column])
        reader = NumberReader(
            self.name,
            self.cells,
            self.typed,
            witnesses=[other for other in self.numeric_columns if other not in self.borrowed],
            separator=self.separator,
            decimal=self.decimal,
            below_limit=self.below_limit,
        )
        return reader.read(column)

    def _borrowed_numbers(self, origin: Borrowed) -> Floats:
        """Only the rows that match are read, so that a fault in another does no harm."""
        rows = origin.rows[origin.rows.index.isin(self.cells.index)]
        matched = replace(origin.table, cells=origin.table.cells.loc[rows.unique()])
        numbers = rows.map(matched.numbers(origin.column))
        return np.asarray(numbers.reindex(self.cells.index))

    def continued(self, name: str) -> pd.Series:
        """Whether each cell is only the lower part of one that is merged over several rows."""
        if self.merged is None or self.column(name) not in self.merged:
            return pd.Series(False, index=self.cells.index)
        return self.merged.loc[self.cells.index, self.column(name)]

    def with_texts(self, name: str, texts: pd.Series) -> Self:
        """The table with other cells in this column."""
        column = self.column(name)
        borrowed = {other: origin for other, origin in self.borrowed.items() if other != column}
        return replace(self, cells=self.cells.assign(**{column: texts}), borrowed=borrowed)

    def with_constant(self, column: str, text: str) -> Self:
        """The table with a further column, which has this text in every row."""
        typed = self.typed
        if typed is not None:
            typed = typed.assign(**{column: False})
        return replace(self, cells=self.cells.assign(**{column: text}), typed=typed)

    # Selecting rows

    def where(self, name: str, value: str) -> Self:
        """The rows with this value. A year also selects its days, or its columns."""
        if meaning.key(name) == YEAR_COLUMN and value in self.years:
            return self._of_campaign(value, self.years)
        if meaning.key(name) == YEAR_COLUMN and value in self.seasons:
            return self._of_campaign(value, self.seasons)
        labels = self.cells[self.column(name)]
        is_selected = meaning.label_keys(labels) == meaning.key(value)
        if not is_selected.any() and re.fullmatch(meaning.YEAR, value):
            is_selected = labels.str.extract(meaning.YEAR)[0] == value
        if not is_selected.any():
            raise InputError(
                f"No row of {self.name} has {name} = {quoted([value])}. "
                f"That column holds {quoted(labels.unique())}."
            )
        understood = f"{self.understood}; only rows with {name} = {value}"
        return replace(
            self,
            cells=self.cells[is_selected],
            understood=understood,
            omissions=self._omissions_without(labels[~is_selected]),
            warnings=without_rows(self.warnings, labels.index[~is_selected]),
        )

    def _omissions_without(self, unselected: pd.Series) -> tuple[Omission, ...]:
        """A row that was left out is of no concern if it has the label of unselected rows."""
        if self.omitted_cells is None or unselected.name not in self.omitted_cells:
            return self.omissions
        labels = self.omitted_cells[unselected.name]
        rows = labels.index[(labels != "") & labels.isin(unselected.unique())]
        omissions = [omission.without(rows) for omission in self.omissions]
        return tuple(omission for omission in omissions if omission.rows)

    @cached_property
    def years(self) -> dict[str, dict[str, str]]:
        """Where columns such as soc_2020 and soc_2025 hold campaigns, each year's columns.

        With each column comes its name without the year: {"2020": {"soc_2020": "soc"}}.
        """
        return self._columns_by_campaign(by_season=False)

    @cached_property
    def seasons(self) -> dict[str, dict[str, str]]:
        """As `years`, but a season or month beside the year is a part of the campaign's name."""
        return self._columns_by_campaign(by_season=True)

    def _columns_by_campaign(self, *, by_season: bool) -> dict[str, dict[str, str]]:
        headings = [dated_column(name, by_season=by_season) for name in self.numeric_columns]
        dated = sorted(filter(None, headings))
        if not dated or self.has(YEAR_COLUMN):
            return {}
        repeats = Counter(self.heading(undated).name for _, _, undated in dated)
        by_campaign: dict[str, dict[str, str]] = {}
        for campaign, column, undated in dated:
            if repeats[self.heading(undated).name] > 1:
                by_campaign.setdefault(campaign, {})[column] = undated
        return by_campaign

    def _of_campaign(self, campaign: str, by_campaign: dict[str, dict[str, str]]) -> Self:
        dropped: list[str] = []
        for other_campaign, columns in by_campaign.items():
            if other_campaign != campaign:
                dropped += columns
        renamed = {old: new for old, new in by_campaign[campaign].items() if new not in self.cells}
        year = re.findall(meaning.YEAR, campaign)[0]

        def narrowed(frame: pd.DataFrame | None) -> pd.DataFrame | None:
            if frame is None:
                return None
            return frame.drop(columns=dropped, errors="ignore").rename(columns=renamed)

        borrowed = {
            renamed.get(column, column): origin
            for column, origin in self.borrowed.items()
            if column not in dropped
        }
        return replace(
            self,
            cells=narrowed(self.cells.assign(**{YEAR_COLUMN: year})),
            typed=narrowed(self.typed),
            merged=narrowed(self.merged),
            borrowed=borrowed,
            understood=f"{self.understood}; the columns of {campaign}",
            year=year,
        )

    # Telling the user what was left out or replaced

    def gaps(self, name: str, rows: pd.Index) -> list[Omission]:
        """Why these rows have no value in this column."""
        column = self.column(name)
        if column in self.key_names:
            return self._gaps_of_key(column, rows)

        def reason(text: str) -> str:
            if text:
                return f"{name} is {quoted([text])}"
            return f"{name} is blank"

        reasons = self.cells.loc[rows, column].map(reason)
        origin = self.borrowed.get(column)
        if origin:
            reasons[~rows.isin(origin.rows.index)] = f"it has no match in {origin.table.title}"
        return self.left_out(reasons)

    def _gaps_of_key(self, key: str, rows: pd.Index) -> list[Omission]:
        """Each row is told under the first part of the key that it lacks."""
        omissions = []
        for part in key.split(KEY_JOINER):
            lacks_part = self.labels(part)[rows].isna()
            omissions += self.gaps(part, rows[lacks_part])
            rows = rows[~lacks_part]
        return omissions

    def left_out(self, reasons: pd.Series) -> list[Omission]:
        """Group rows by their reason. A row whose reason is "" stays."""
        groups = reasons.groupby(reasons, sort=False).groups.items()
        return [Omission(self.name, tuple(rows), reason) for reason, rows in groups if reason]

    def replacements(self, name: str) -> list[str]:
        """A warning, if the user's number stands for any value below the detection limit."""
        if isinstance(self.below_limit, float):
            replacement = f"{self.below_limit:g}"
        elif self.below_limit == "half":
            replacement = "half of it"
        else:
            return []
        texts = self.cells[self.column(name)].str.lower()
        rows = texts.index[texts.str.fullmatch(meaning.BELOW_LIMIT.pattern)]
        if rows.empty:
            return []
        return [
            f"In row {listing(rows)} of {self.name}, {name} is below the detection limit and was "
            f"replaced by {replacement}."
        ]


def complete_rows(table: Table, needed: Mapping[str, pd.Series]) -> tuple[pd.Index, list[Omission]]:
    """The rows that have a value in each of these columns, and why the others were left out."""
    rows = table.cells.index
    omissions = list(table.omissions)
    for name, values in needed.items():
        if not values.hasnans:
            continue
        is_missing = values[rows].isna()
        omissions += table.gaps(name, rows[is_missing])
        rows = rows[~is_missing]
    return rows, omissions
