"""A population that takes a table's rows as the truth."""

import math

import numpy as np
from numpy.typing import ArrayLike

from mrvcore import limits
from mrvcore.arrays import Floats
from mrvcore.errors import InputError, require_whole
from mrvcore.estimation.arguments import numbers
from mrvcore.simulation.populations.moments import standardised
from mrvcore.simulation.populations.population import Population, cell_table, checked_mean_error

# A short table is repeated up to this many rows. That changes no draw's chances, and gives the
# useless covariates room to vary.
_FEWEST_CELLS = 10_000


def resampled_population(
    stock: ArrayLike,
    covariate: ArrayLike,
    *,
    covariates: int = 1,
    mean_error: float = 0.0,
    seed: int = 1,
) -> Population:
    """Take pilot values or map cells as the truth. A small pilot hides the tails.

    Args:
        stock: The measured value in each of ten rows or more.
        covariate: The map's value in each row.
        covariates: The size of the working models; all but one covariate are useless.
        mean_error: An error in the map's population mean, in standard deviations of the map.
        seed: Picks the useless covariates.

    Returns:
        A `Population` with the rows' own mean, variance and r², to hand to `simulate`.

    >>> soc = [52, 61, 58, 70, 44, 49, 66, 55, 47, 58]
    >>> ndvi = [0.4, 0.6, 0.5, 0.7, 0.3, 0.45, 0.5, 0.55, 0.4, 0.6]
    >>> pilot = resampled_population(soc, ndvi)
    >>> pilot.mean, round(pilot.r2, 2)
    (56.0, 0.73)
    """
    z = numbers("stocks", stock)
    x = numbers("covariates", covariate)
    if z.ndim != 1 or z.shape != x.shape:
        raise InputError("A population needs a stock and covariate in every row.")
    require_whole("The number of rows in a population", len(z), 10, limits.ROWS)
    require_whole("The seed", seed, 0, limits.SEED)
    _require_variation("stock", z)
    _require_variation("covariate", x)
    if np.corrcoef(z, x)[0, 1] ** 2 > 1 - 1e-9:
        raise InputError("The covariate predicts the stock exactly. Pick two different columns.")

    copies = math.ceil(_FEWEST_CELLS / len(z))
    repeated_z = np.tile(standardised(z), copies)
    repeated_x = np.tile(standardised(x), copies)
    table = cell_table(repeated_z, repeated_x, covariates, seed)
    return Population(table, float(z.mean()), float(z.var()), checked_mean_error(mean_error))


def _require_variation(name: str, values: Floats) -> None:
    if np.ptp(values) <= 1e-11 * np.abs(values).max():
        raise InputError(f"The {name} is the same in every row, so nothing can be simulated.")
