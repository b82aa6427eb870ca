"""A population: a stock and a map value for every cell, so that the truth is known."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mrvcore import limits
from mrvcore.arrays import Floats, Mask
from mrvcore.caching import Cache
from mrvcore.errors import InputError, require_between, require_whole
from mrvcore.simulation.populations.grid import CellGrid
from mrvcore.simulation.populations.moments import standardised

HIGHEST_R2 = 0.99
VARIANCES = (1e-6, 1e9)  # the lowest and the highest
TYPICAL_STOCK = 80.0  # t C/ha; for display, since no result depends on the mean

# The columns of a population's table. Any further ones are useless covariates too.
STOCK = 0
MAP = 1
USELESS = 2

_ARRANGEMENTS_KEPT = 6


@dataclass(frozen=True, eq=False)
class Population:
    """The truth of a simulation. Build one with `make_population` or `resampled_population`.

    Attributes:
        table: A row for each cell, standardised: the stock, the map, then useless covariates.
        mean: The true mean of the stocks, which the estimators try to find.
        variance: The true variance of the stocks.
        mean_error: How far off the map's stated mean is, in standard deviations of the map.
        grid: Where the cells lie. None for a resampled table, whose rows have no places.
        hot_spots: Which cells lie in a hot spot, if the population has any.

    >>> from mrvcore.simulation import make_population
    >>> population = make_population(900, 0.3)
    >>> population.stock.shape, round(population.r2, 6), population.covariates
    ((65536,), 0.3, 1)
    >>> round(float(population.stock.var())), round(float(population.mapped.var()))
    (900, 270)
    """

    table: Floats
    mean: float
    variance: float
    mean_error: float
    grid: CellGrid | None = None
    hot_spots: Mask | None = None

    @cached_property
    def arrangements(self) -> Cache:
        """For internal use: the table sorted into strata, or laid out for the engine."""
        return Cache(_ARRANGEMENTS_KEPT)

    @cached_property
    def aligned(self) -> Floats:
        """The table for large samples: flat rows of both covariates and the stock twice.

        A row of zeros comes last. No row straddles two lines of the processor's cache.
        """
        row_width = 4
        length = row_width * (len(self.table) + 1)
        memory = np.zeros(length + row_width)
        first_aligned = -memory.ctypes.data // memory.itemsize % row_width
        flat = memory[first_aligned : first_aligned + length]
        flat.reshape(-1, row_width)[:-1] = self.table[:, [MAP, USELESS, STOCK, STOCK]]
        return flat

    @property
    def covariates(self) -> int:
        """The number of covariates in each working model."""
        return int(self.table.shape[1]) - 2

    @cached_property
    def r2(self) -> float:
        """The share of the stocks' variance that a straight line in the map explains."""
        return self._correlation**2

    @property
    def stock(self) -> Floats:
        """Z, in every cell."""
        return self.mean + math.sqrt(self.variance) * self.table[:, STOCK]

    @property
    def mapped(self) -> Floats:
        """X, the part of the stock that the map explains. The rest is Δ."""
        return self.mean + math.sqrt(self.variance) * self._correlation * self.table[:, MAP]

    @property
    def _correlation(self) -> float:
        return float(np.mean(self.table[:, STOCK] * self.table[:, MAP]))


def cell_table(stock: Floats, covariate: Floats, covariates: int, seed: int) -> Floats:
    """A population's table: these two columns, then noise that is uncorrelated with both."""
    require_whole("The number of covariates", covariates, 1, limits.COVARIATES)
    if len(stock) * covariates > limits.MODEL_CELLS:
        raise InputError(f"Rows times covariates is beyond the limit of {limits.MODEL_CELLS:,}.")
    noise = np.random.default_rng([seed, 1]).standard_normal((covariates, len(stock)))
    map_only = standardised(covariate, stock)
    useless = [standardised(column, stock, map_only) for column in noise]
    return np.column_stack([stock, covariate, *useless])


def require_variance_and_r2(variance: float, r2: float) -> None:
    require_between("The variance", variance, *VARIANCES)
    require_between("r²", r2, 0, HIGHEST_R2)


def checked_mean_error(mean_error: float) -> float:
    require_between("The error in the map's mean", mean_error, -3, 3)
    return float(mean_error)
