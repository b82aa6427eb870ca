"""A column's text as numbers: which decimal mark, and what to make of cells that are none."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrvcore.arrays import Floats, Mask
from mrvcore.errors import InputError
from mrvcore.inputs import cells as meaning
from mrvcore.wording import listing, quoted


@dataclass(frozen=True, eq=False)
class NumberReader:
    name: str  # of the file
    cells: pd.DataFrame
    typed: pd.DataFrame | None
    witnesses: list[str]  # the columns that may tell which decimal mark the file uses
    separator: str | None
    decimal: str | None
    below_limit: float | str | None

    def read(self, name: str) -> Floats:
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

    def _readings(self, name: str, rows: int | None = None) -> tuple[Floats, Floats]:
        """The column under a decimal point, and under a decimal comma."""
        texts = self.cells[name].iloc[:rows]
        point, comma = (meaning.read_as(texts, mark) for mark in meaning.DECIMAL_MARKS)
        if self.typed is not None and name in self.typed:
            comma = np.where(self.typed.loc[texts.index, name], point, comma)
        return point, comma

    def _decimal_mark(self, name: str, point: Floats, comma: Floats, either: Mask) -> str:
        """Settle 1,234 and 1.234 by the column's other numbers, or else by the other columns."""
        marks = _marks_in_use(point, comma)
        sure = np.abs(np.fmax(point, comma)[~either & ~np.isnan(np.fmax(point, comma))])
        sure = sure[~meaning.is_sentinel(-sure)]
        if not marks:
            for other in self.witnesses:
                marks |= _marks_in_use(*self._readings(other, 1000))
        only_points = bool(np.all(np.abs(point[either]) < np.abs(comma[either])))
        # Semicolons come with decimal commas, and thousands marks come among whole numbers.
        doubtful = self.separator == ";" or (sure.any() and np.all(sure % 1 == 0))
        if only_points and len(marks) != 1 and (self.separator == "," or not doubtful):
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
