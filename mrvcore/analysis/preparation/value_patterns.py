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
