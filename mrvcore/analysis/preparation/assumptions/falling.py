"""Carbon falls with depth, which shows layers where no heading or label speaks of them."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from mrvcore.arrays import Floats
from mrvcore.errors import Doubt
from mrvcore.inputs.cells import read_roughly
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import quoted

_FEWEST_STEPS = 20  # by chance, 16 of 20 steps fall in fewer than one table in a hundred
_FALLING_SHARE = 0.8
_MOST_LAYERS = 10
_NEARLY_ALL = 0.9
_LEAST_CORRELATION = 0.6  # of tops and bottoms
_FEWEST_BURIED = 5  # rows that begin below the surface
_MOST_COLUMNS = 60
_IF_LAYERS = (
    "If the rows are depth layers, the mean is that of a layer, and not of a whole core: select "
    "the rows of one."
)


def unnamed_layers(table: Table, values: pd.Series, columns: Sequence[str]) -> list[Doubt]:
    return list(_shared_limits(table, values, columns)) or list(
        _falling_runs(table, values, columns)
    )


def _shared_limits(table: Table, values: pd.Series, columns: Sequence[str]) -> Iterator[Doubt]:
    """Look for two columns that behave as tops and bottoms do, in any order of the rows."""
    numeric = [name for name in columns if name in table.numeric_columns][:_MOST_COLUMNS]
    with_zeros = [name for name in numeric if table.cells[name].isin(["0", "0.0", "0,0"]).any()]
    for top in with_zeros:
        tops = read_roughly(table.cells[top])
        if not _fall_below_surface(values, tops):
            continue
        for bottom in numeric:
            if _are_bottoms(read_roughly(table.cells[bottom]), tops):
                yield Doubt(
                    f"{quoted([top, bottom])} of {table.name} look like tops and bottoms, and the "
                    f"values fall as they rise. {_IF_LAYERS}",
                    "where",
                )
                return


def _fall_below_surface(values: pd.Series, tops: Floats) -> bool:
    is_buried = tops > 0
    is_a_score = np.isin(tops[is_buried], [1, 2, 3, 4]).all()
    if is_buried.sum() < _FEWEST_BURIED or is_a_score:
        return False
    return bool(values[is_buried].median() < values[tops == 0].median())


def _are_bottoms(bottoms: Floats, tops: Floats) -> bool:
    """Whether they lie below the tops and rise with them, and are the tops of other rows."""
    lie_below = (tops < bottoms).sum() > _NEARLY_ALL * (tops >= 0).sum()
    if not lie_below or np.isin(tops[tops > 0], bottoms).mean() <= _NEARLY_ALL:
        return False
    return bool(pd.Series(tops).corr(pd.Series(bottoms)) > _LEAST_CORRELATION)


def _falling_runs(table: Table, values: pd.Series, columns: Sequence[str]) -> Iterator[Doubt]:
    """Layers show as short runs of one name with falling values."""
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
                f"row. {_IF_LAYERS}",
                "where",
            )
            return
