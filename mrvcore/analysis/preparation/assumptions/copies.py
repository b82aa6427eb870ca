"""Rows that repeat another row's measurements, as a join or a second paste leaves them."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from mrvcore.errors import Doubt
from mrvcore.inputs.cells import read_roughly
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import counted, listing, quoted

_FEWEST_VALUES = 8  # a column with fewer may hold classes, which agree by chance
_MOST_MEASUREMENTS = 30
_SAME_QUANTITY = 0.98  # the rank correlation of a column that only converts the target
_CHANCE_COPIES = 1e-4  # expected in the whole table, below which one copy is no chance
_MOST_NAMED = 6  # columns in which a copy differs
_PRECISE_DIGITS = 6
_MANY_COPIES = 1 / 3
_FEWEST_AGREEMENTS = 3


def copied_rows(table: Table, values: pd.Series, columns: Sequence[str]) -> Iterator[Doubt]:
    """Warn of rows that agree with an earlier row more closely than two samples ever do."""
    repeats_value = values.duplicated() & (values != 0)
    if not repeats_value.any() or values.nunique() < _FEWEST_VALUES:
        return
    measured = _other_measurements(table, values, columns)
    is_copy = repeats_value & _repeats_most(values, measured)
    if is_copy.mean() < _MANY_COPIES:
        is_copy = repeats_value & _repeats_all(values, measured)
    if not is_copy.any():
        return
    copies = values.index[is_copy]
    same_value = measured[(values == values[copies[0]]) & (values.index != copies[0])]
    original = (same_value == measured.loc[copies[0]]).sum(axis=1).idxmax()
    differing = table.cells.loc[copies[0]] != table.cells.loc[original]
    difference = ""
    if 0 < differing.sum() <= _MOST_NAMED:
        difference = f", but for {quoted(table.cells.columns[differing])}"
    yield Doubt(
        f"In {counted(len(copies), 'row')} of {table.name} ({listing(copies, most=6)}), the "
        f"measurements repeat those of an earlier row, as row {copies[0]} does row {original}"
        f"{difference}. If they are copies of one sample, the interval is too narrow and the mean "
        "favours it: keep one row for each sample, or name the points and average their "
        "replicates.",
        "id",
    )


def _other_measurements(table: Table, values: pd.Series, columns: Sequence[str]) -> pd.DataFrame:
    """The numbers that vary from sample to sample, but for running numbers and conversions."""
    fewest = max(_FEWEST_VALUES, values.nunique() / 3)
    numeric = [column for column in columns if column in table.numeric_columns]
    measured = {}
    for column in numeric[:_MOST_MEASUREMENTS]:
        numbers = pd.Series(read_roughly(table.cells[column]), index=values.index)
        if not fewest <= numbers.nunique() < numbers.count():
            continue
        if abs(numbers.rank().corr(values.rank())) < _SAME_QUANTITY:
            measured[column] = numbers
    return pd.DataFrame(measured, index=values.index)


def _repeats_most(values: pd.Series, measured: pd.DataFrame) -> pd.Series:
    """A join copies one sample to many rows, and adds a few columns in which they differ."""
    first_with_value = measured.groupby(values).transform("first")
    agreements = (measured == first_with_value).sum(axis=1)
    return agreements >= max(_FEWEST_AGREEMENTS, len(measured.columns) / 2)


def _repeats_all(values: pd.Series, measured: pd.DataFrame) -> pd.Series:
    """Whether a row repeats another in every measurement, where chance would make no such pair.

    n rows hold n (n - 1) / 2 pairs. Each agrees with the product of the columns' chances of a tie.
    """
    pairs = len(values) * (len(values) - 1) / 2
    ties = measured.apply(_chance_of_a_tie).reindex(measured.columns).astype(float)
    chances = (measured.notna() * np.log(ties)).sum(axis=1).map(np.exp)
    expected = pairs * _chance_of_a_tie(values) * chances
    is_duplicate = pd.concat([values, measured], axis=1).duplicated()
    # A column may mix round values with precise ones, so a round one proves nothing alone.
    digits = values.map(lambda value: len(f"{value:.10g}".replace(".", "").strip("-0")))
    is_telling = (digits >= _PRECISE_DIGITS) | measured.notna().any(axis=1)
    return is_duplicate & is_telling & (expected < _CHANCE_COPIES)


def _chance_of_a_tie(numbers: pd.Series) -> float:
    """For values rounded to a step h, about h / (4 w), if w spans their densest quarter."""
    ordered = np.sort(numbers.dropna().to_numpy())
    step = np.diff(np.unique(ordered)).min()
    quarter = len(ordered) // 4
    width = np.min(ordered[quarter:] - ordered[:-quarter])
    return float(step / max(4 * width, step))
