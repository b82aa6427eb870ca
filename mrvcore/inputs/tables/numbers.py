"""A column's text as numbers: which decimal mark, and what to make of cells that are none."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrvcore.arrays import Floats, Mask
from mrvcore.errors import InputError
from mrvcore.inputs import cells as meaning
from mrvcore.numerals import PATTERNS
from mrvcore.wording import listing, quoted

_MAY_NEED_DECIMAL_COMMA = r",|[1-9][0-9]{0,2}\.[0-9]{3}"  # a comma, or a point as in 1.234
_ROWS_OF_A_WITNESS = 1000


@dataclass(frozen=True, eq=False)
class _Readings:
    """A column under each decimal mark, with NaN where that mark does not fit the cell."""

    point: Floats
    comma: Floats

    def under(self, mark: str) -> Floats:
        if mark == "point":
            return self.point
        return self.comma

    @property
    def is_ambiguous(self) -> Mask:
        """Cells such as 1,234 and 1.234, which are another number under each mark."""
        both_fit = ~np.isnan(self.point) & ~np.isnan(self.comma)
        return np.asarray(both_fit & (self.point != self.comma))

    @property
    def certain_sizes(self) -> Floats:
        """The absolute values of the measurements that can be read in one way only."""
        sizes = np.abs(np.fmax(self.point, self.comma))[~self.is_ambiguous]
        return np.asarray(sizes[~np.isnan(sizes) & ~meaning.is_sentinel(-sizes)])

    @property
    def marks_in_use(self) -> set[str]:
        """The decimal marks that some cell cannot be read without."""
        fits_point = ~np.isnan(self.point)
        fits_comma = ~np.isnan(self.comma)
        marks = set()
        if (fits_point & ~fits_comma).any():
            marks.add("point")
        if (fits_comma & ~fits_point).any():
            marks.add("comma")
        return marks


@dataclass(frozen=True, eq=False)
class NumberReader:
    file_name: str
    cells: pd.DataFrame
    typed: pd.DataFrame | None
    witnesses: list[str]  # the columns that may tell which decimal mark the file uses
    separator: str | None
    decimal: str | None
    below_limit: float | str | None

    def read(self, column: str) -> Floats:
        """The column's numbers, and NaN where they are missing."""
        texts = self.cells[column]
        if texts.str.contains(_MAY_NEED_DECIMAL_COMMA).any():
            values = self._under_either_mark(column)
        else:
            values = meaning.read_as(texts, "point")

        is_below_limit = self._below_limit(column, is_unread=np.isnan(values))
        if is_below_limit.any() and self.below_limit != "drop":
            values[is_below_limit] = self._replacements(column, is_below_limit)
        return np.where(meaning.is_sentinel(values), np.nan, values)

    def _under_either_mark(self, column: str) -> Floats:
        readings = self._readings(column)
        values = np.where(np.isnan(readings.point), readings.comma, readings.point)
        is_ambiguous = readings.is_ambiguous
        if is_ambiguous.any():
            mark = self.decimal or self._decimal_mark(column, readings)
            values[is_ambiguous] = readings.under(mark)[is_ambiguous]
        return values

    def _readings(self, column: str, rows: int | None = None) -> _Readings:
        texts = self.cells[column].iloc[:rows]
        point = meaning.read_as(texts, "point")
        comma = meaning.read_as(texts, "comma")
        if self.typed is not None and column in self.typed:  # a stored number is never in doubt
            comma = np.where(self.typed.loc[texts.index, column], point, comma)
        return _Readings(point, comma)

    def _below_limit(self, column: str, is_unread: Mask) -> Mask:
        """The cells below the detection limit. Any other text that marks no gap is refused."""
        if not is_unread.any():
            return is_unread
        texts = self.cells[column].str.lower()
        is_text = is_unread & ~texts.isin(meaning.MISSING).to_numpy()
        is_below_limit = is_text & texts.str.fullmatch(meaning.BELOW_LIMIT.pattern).to_numpy()
        is_word = is_text & ~is_below_limit
        if is_word.any():
            raise InputError(
                f"{self._cite(column, is_word)}, which is not a number. Correct or empty the cell."
            )
        if is_below_limit.any() and self.below_limit is None:
            raise InputError(
                f"{self._cite(column, is_below_limit)}, a value below the detection limit. Give a "
                "number to use in its place, or 'half' for half of each cell's limit, or drop such "
                "rows, which raises the mean.",
                remedy="below-limit",
            )
        return np.asarray(is_below_limit)

    def _replacements(self, column: str, is_below_limit: Mask) -> Floats:
        """What stands for each such cell. It may not exceed a limit that the cell states."""
        texts = self.cells.loc[is_below_limit, column].str.replace("^[<≤]=? *", "", regex=True)
        limits = np.full(len(self.cells), np.nan)
        # Of 0.005 and 1.500 alike, the smaller reading has the decimal mark.
        limits[is_below_limit] = np.fmin(*(meaning.read_as(texts, mark) for mark in PATTERNS))
        if isinstance(self.below_limit, float):
            replacements = np.full(len(limits), self.below_limit)
            is_faulty = limits < self.below_limit
            fault = f"so {self.below_limit:g} cannot stand for it. Give a smaller number, or 'half'"
        else:
            replacements = limits / 2
            is_faulty = is_below_limit & np.isnan(limits)
            fault = "which states no limit to take half of. Give a number"
        if is_faulty.any():
            raise InputError(f"{self._cite(column, is_faulty)}, {fault}.", remedy="below-limit")
        return np.asarray(replacements[is_below_limit])

    def _decimal_mark(self, column: str, readings: _Readings) -> str:
        """Settle 1,234 and 1.234 by the column's other numbers, or else by the other columns."""
        marks = readings.marks_in_use
        if not marks:
            for witness in self.witnesses:
                marks |= self._readings(witness, _ROWS_OF_A_WITNESS).marks_in_use
        if len(marks) != 1 and self._points_are_decimal(readings):
            marks = {"point"}
        if len(marks) == 1:
            mark = marks.pop()
            if not _makes_outliers(readings, mark):
                return mark
        raise InputError(
            f"{self._cite(column, readings.is_ambiguous)}, which could have a decimal mark or a "
            "thousands mark. Say whether the decimal mark is a point or a comma.",
            remedy="decimal",
        )

    def _points_are_decimal(self, readings: _Readings) -> bool:
        """Whether all the ambiguous cells are like 1.234, and nothing speaks for thousands."""
        has_point = np.abs(readings.point) < np.abs(readings.comma)
        if not has_point[readings.is_ambiguous].all():
            return False
        if self.separator == ",":
            return True
        if self.separator == ";":  # semicolons come with decimal commas
            return False
        others = readings.certain_sizes
        is_among_whole_numbers = others.any() and np.all(others % 1 == 0)
        return not is_among_whole_numbers

    def _cite(self, column: str, is_faulty: Mask) -> str:
        """The start of a refusal, which names the first faulty cell and what it holds."""
        texts = self.cells.loc[is_faulty, column]
        place = f"In row {texts.index[0]} of {self.file_name}"
        if len(texts) > 1:
            place += f" (see also row {listing(texts.index[1:], most=5)})"
        return f"{place}, column {quoted([column])} holds {quoted(texts.iloc[:1])}"


def _makes_outliers(readings: _Readings, mark: str) -> bool:
    """One stray mark must not make a value a thousand times its neighbours."""
    sizes = np.abs(readings.under(mark)[readings.is_ambiguous])
    as_thousands = sizes[sizes >= 1000]
    others = readings.certain_sizes
    if not (len(as_thousands) and others.any()):
        return False
    return bool(as_thousands.min() > 30 * others.max())
