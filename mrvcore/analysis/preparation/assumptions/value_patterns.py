"""Signs in the measurements themselves that rows are not alike. They need no heading's words."""

from collections.abc import Iterator, Sequence

import pandas as pd

from mrvcore.errors import Doubt
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import quoted

_FEWEST_STEPS = 20  # by chance, 16 of 20 steps fall in fewer than one table in a hundred
_FALLING_SHARE = 0.8
_MOST_LAYERS = 10
_MOST_KINDS = 12
_FEWEST_OF_A_KIND = 3
_KINDS_RATIO = 10  # more than fields, land uses or soils usually differ by
_FEWEST_VALUES = 10  # a column with fewer may hold classes, which agree by chance
_FEWEST_MEASUREMENTS = 3
_COPIED_SHARE = 1 / 3


def falling_runs(table: Table, values: pd.Series, columns: Sequence[str]) -> Iterator[str]:
    """Carbon falls with depth, so layers show as short runs of one name with falling values."""
    steps = values.diff()
    if (steps <= 0).mean() > 0.95:  # the table is only sorted
        return
    for column in columns:
        cells = table.cells[column]
        labels = cells.mask(cells == "").ffill()  # a core may be named on its first layer only
        continues_run = (labels == labels.shift()).fillna(False)
        is_short = (~continues_run).sum() * _MOST_LAYERS >= len(labels)
        if not is_short or continues_run.sum() < _FEWEST_STEPS:
            continue
        if (steps[continues_run] < 0).mean() >= _FALLING_SHARE:
            yield Doubt(
                f"Within each {quoted([column])} of {table.name}, the values fall from row to "
                "row. If the rows are depth layers, the mean is that of a layer, and not of a "
                "whole core: select the rows of one.",
                "where",
            )
            return


def unlike_kinds(table: Table, values: pd.Series, columns: Sequence[str]) -> Iterator[str]:
    """Look for a few labels whose rows differ as litter does from soil, or a fraction from both."""
    for column in columns:
        labels = table.cells[column]
        if column in table.numeric_columns or labels.nunique() > _MOST_KINDS:
            continue
        kinds = values[labels != ""].groupby(labels)
        medians = kinds.median()[kinds.size() >= _FEWEST_OF_A_KIND]
        medians = medians[medians > 0]
        if len(medians) and medians.max() > _KINDS_RATIO * medians.min():
            yield Doubt(
                f"In {table.name}, rows whose {quoted([column])} is {quoted([medians.idxmax()])} "
                f"hold {medians.max() / medians.min():,.0f} times as much as those of "
                f"{quoted([medians.idxmin()])}. If they are different materials or measurements, "
                "select the rows of one. If they are different land, make them strata.",
                "where",
            )
            return


def copied_rows(table: Table, values: pd.Series, columns: Sequence[str]) -> Iterator[str]:
    """A join copies one sample to many rows, which then agree in most of their measurements."""
    repeats_value = values.duplicated()
    if repeats_value.mean() < _COPIED_SHARE or values.nunique() < _FEWEST_VALUES:
        return
    numeric = table.cells[[column for column in columns if column in table.numeric_columns]]
    measured = numeric.loc[:, numeric.nunique() >= _FEWEST_VALUES]
    if measured.empty:
        return
    first_with_value = measured.groupby(values).transform("first")
    agreements = ((measured == first_with_value) & (measured != "")).sum(axis=1)
    needed = max(_FEWEST_MEASUREMENTS, len(measured.columns) / 2)
    is_copy = repeats_value & (agreements >= needed)
    if is_copy.mean() >= _COPIED_SHARE:
        yield Doubt(
            f"Many rows of {table.name}, such as row {is_copy.idxmax()}, repeat an earlier row in "
            "the target and in most other measurements. If they are copies of one sample, the "
            "interval is too narrow and the mean favours it: keep one row for each sample, or "
            "name the points and average their replicates.",
            "id",
        )
