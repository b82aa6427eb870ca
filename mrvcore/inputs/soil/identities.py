"""Whether one column follows from others, as a stock does from carbon, density and thickness.

Such an identity tells a column's unit where its heading does not. A few rows suffice to find one.
"""

import math

import numpy as np
import pandas as pd

from mrvcore.inputs.cells import read_roughly
from mrvcore.inputs.tables.table import Table
from mrvcore.inputs.units import Unit

ROWS_TRIED = 200
_COLUMNS_TRIED = 60
_FEWEST_ROWS = 6
_ROUNDING = 0.03  # as a share: what published figures lose by being rounded
_SHARE_THAT_FITS = 0.8
_LEAST_GAIN = 4  # a factor belongs to an identity if the fit is so many times worse without it


def rough_numbers(table: Table, rows: pd.Index) -> pd.DataFrame:
    """These rows of the first numeric columns, with NaN for whatever is no number."""
    cells = table.cells.loc[rows, table.numeric_columns[:_COLUMNS_TRIED]]
    return pd.DataFrame({name: read_roughly(texts) for name, texts in cells.items()}, index=rows)


def heading_unit(table: Table, column: str) -> Unit:
    """The unit in the heading, which has no kind if there is none."""
    return next(iter(table.heading(column).units), Unit(""))


def _log_ratios(values: pd.Series, model: pd.Series) -> np.ndarray:
    with np.errstate(all="ignore"):
        logs = np.log(values.to_numpy(dtype=float)) - np.log(model.to_numpy(dtype=float))
    return np.asarray(logs[np.isfinite(logs)])


def _misfit(values: pd.Series, model: pd.Series) -> float:
    """How far most rows' log(value / model) lies from its median."""
    logs = _log_ratios(values, model)
    if len(logs) < _FEWEST_ROWS:
        return math.inf
    return float(np.quantile(np.abs(logs - np.median(logs)), _SHARE_THAT_FITS))


def constant_ratio(values: pd.Series, *factors: pd.Series) -> float | None:
    """The k of values = k · product of the factors, if that holds and needs every factor.

    >>> carbon, density = pd.Series([1, 2, 3, 2, 5, 4]), pd.Series([1.5, 1.2, 1, 1.4, 0.8, 1.1])
    >>> round(constant_ratio(30 * carbon * density, carbon, density))
    30
    >>> constant_ratio(30 * carbon, carbon, density) is None
    True
    """
    product = factors[0]
    for factor in factors[1:]:
        product = product * factor
    misfit = _misfit(values, product)
    if misfit > _ROUNDING:
        return None
    least_misfit = max(_LEAST_GAIN * misfit, 1e-6)
    if any(_misfit(values, product / factor) < least_misfit for factor in factors):
        return None
    return float(np.exp(np.median(_log_ratios(values, product))))


def is_near(ratio: float, *others: float) -> bool:
    return any(math.isclose(ratio, other, rel_tol=_ROUNDING) for other in others)


def is_power_of_ten(ratio: float) -> bool:
    return is_near(ratio, 10 ** round(math.log10(ratio)))


def is_share_of_carbon(ratio: float) -> bool:
    """Whether this turns organic matter into carbon, in any unit."""
    return is_power_of_ten(ratio / 0.58) or is_power_of_ten(ratio / 0.5)
