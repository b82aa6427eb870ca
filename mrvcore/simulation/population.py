"""Populations: a stock and a map value for every cell, so that the truth is known."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from mrvcore import limits
from mrvcore.arrays import Floats, Mask
from mrvcore.errors import InputError, require_between, require_choice, require_whole
from mrvcore.estimation.arguments import numbers
from mrvcore.simulation.fields import (
    LONGEST_RANGE,
    SQUARE,
    Grid,
    blend,
    spherical_field,
    standardised,
)
from mrvcore.simulation.shapes import SHAPES, Fields, in_hot_spot

HIGHEST_R2 = 0.99
VARIANCES = (1e-6, 1e9)
TYPICAL_STOCK = 80.0  # t C/ha; for display, since no result depends on the mean
RANGE_X, RANGE_DELTA = 40, 15


@dataclass(frozen=True, eq=False)
class Population:
    """The truth of a simulation. Build one with `make_population` or `resampled_population`."""

    table: Floats  # a row per cell, standardised: the stock, the map, then useless covariates
    mean: float
    variance: float
    mean_error: float  # how far off the map's stated mean is, in its standard deviations
    grid: Grid | None = None  # a table's rows have no places
    hot_spots: Mask | None = None

    @property
    def covariates(self) -> int:
        """The number of covariates in each working model."""
        return int(self.table.shape[1]) - 2

    @cached_property
    def aligned(self) -> Floats:
        """Flat rows of both maps and the stock twice, then one of zeros, for `large_samples`.

        No row straddles two lines of the processor's cache.
        """
        room = np.zeros(4 * len(self.table) + 8)
        rows = room[-room.ctypes.data // 8 % 4 :][: len(room) - 4]
        rows.reshape(-1, 4)[:-1] = self.table[:, [1, 2, 0, 0]]
        return rows

    @cached_property
    def r2(self) -> float:
        return float(np.mean(self.table[:, 0] * self.table[:, 1]) ** 2)

    @property
    def stock(self) -> Floats:
        """Z, in every cell."""
        return self.mean + math.sqrt(self.variance) * self.table[:, 0]

    @property
    def mapped(self) -> Floats:
        """X, the part of the stock that the map explains. The rest is Δ."""
        correlation = float(np.mean(self.table[:, 0] * self.table[:, 1]))
        return self.mean + math.sqrt(self.variance) * correlation * self.table[:, 1]


def make_population(
    variance: float,
    r2: float,
    *,
    shape: str = "gaussian",
    strength: float | None = None,
    covariates: int = 1,
    mean_error: float = 0.0,
    range_x: float = RANGE_X,
    range_delta: float = RANGE_DELTA,
    nugget: float = 0.0,
    seed: int = 1,
) -> Population:
    """A field of 256 × 256 cells, Z = X + Δ, with exactly this variance and r².

    Args:
        variance: Of the stocks, in (t C/ha)².
        r2: The share of it that the map explains.
        shape: "gaussian", "skew", "hot-spots", "curve" or "noise-growth".
        strength: How pronounced the shape is; docs/stress-test.md gives each one's meaning.
        covariates: The size of the working models; all but one covariate are useless.
        mean_error: An error in the map's population mean, in standard deviations of the map.
        range_x: The range of the spherical covariance of X, in cells.
        range_delta: The same for Δ.
        nugget: The share of Δ's variance that has no spatial pattern.
        seed: Picks the field.
    """
    require_between("The variance", variance, *VARIANCES)
    require_between("r²", r2, 0, HIGHEST_R2)
    require_choice("The shape", shape, SHAPES)
    fields = gaussian_fields(range_x, range_delta, nugget, seed)
    kind = SHAPES[shape]
    strength = kind.usual if strength is None else strength
    require_between(kind.strength or "A Gaussian's strength", strength, 0, kind.highest)

    build = kind.build if strength else SHAPES["gaussian"].build
    raw_map, raw_stock = build(fields, r2, strength)
    stock = standardised(raw_stock)
    table = cell_table(stock, blend(stock, raw_map, r2), covariates, seed)
    # Only a Gaussian field is left to dip below zero.
    lowest = -1.02 * stock.min() * math.sqrt(variance) if strength else 0
    patches = in_hot_spot(fields, strength) if shape == "hot-spots" and strength else None
    mean = float(max(TYPICAL_STOCK, lowest))
    return Population(table, mean, variance, checked_error(mean_error), SQUARE, patches)


def resampled_population(
    stock: ArrayLike,
    covariate: ArrayLike,
    *,
    covariates: int = 1,
    mean_error: float = 0.0,
    seed: int = 1,
) -> Population:
    """Take pilot values or map cells as the truth. A small pilot hides the tails."""
    z, x = numbers("stocks", stock), numbers("covariates", covariate)
    if z.ndim != 1 or z.shape != x.shape:
        raise InputError("A population needs a stock and covariate in every row.")
    require_whole("The number of rows in a population", len(z), 10, limits.ROWS)
    require_whole("The seed", seed, 0, limits.SEED)
    for name, values in (("stock", z), ("covariate", x)):
        if np.ptp(values) <= 1e-11 * np.abs(values).max():
            raise InputError(f"The {name} is the same in every row, so nothing can be simulated.")
    if np.corrcoef(z, x)[0, 1] ** 2 > 1 - 1e-9:
        raise InputError("The covariate predicts the stock exactly. Pick two different columns.")
    # Repeating a short table changes no draw's odds, and gives useless covariates room to vary.
    copies = math.ceil(10_000 / len(z))
    unit_z, unit_x = (np.tile(standardised(values), copies) for values in (z, x))
    table = cell_table(unit_z, unit_x, covariates, seed)
    return Population(table, float(z.mean()), float(z.var()), checked_error(mean_error))


def gaussian_fields(range_x: float, range_delta: float, nugget: float, seed: int) -> Fields:
    require_between("The range of X", range_x, 1, LONGEST_RANGE)
    require_between("The range of Δ", range_delta, 1, LONGEST_RANGE)
    require_between("The nugget", nugget, 0, 1, "Type 30 % as 0.3.")
    require_whole("The seed", seed, 0, limits.SEED)
    fields = _fields(range_x, range_delta, seed)
    if not nugget:
        return fields
    noise = np.random.default_rng([seed, 3]).standard_normal(len(fields.unmapped))
    unmapped = blend(fields.unmapped, standardised(noise, *fields), 1 - nugget)
    return fields._replace(unmapped=unmapped)


@lru_cache(maxsize=64)  # 1.5 MB each: a room's worth
def _fields(range_x: float, range_delta: float, seed: int) -> Fields:
    rng = np.random.default_rng([seed, 0])
    mapped = standardised(spherical_field(range_x, rng))
    unmapped = standardised(spherical_field(range_delta, rng), mapped)
    spare = standardised(spherical_field(range_delta, rng), mapped, unmapped)
    return Fields(mapped, unmapped, spare)


def cell_table(stock: Floats, covariate: Floats, covariates: int, seed: int) -> Floats:
    require_whole("The number of covariates", covariates, 1, limits.COVARIATES)
    if len(stock) * covariates > limits.MODEL_CELLS:
        raise InputError(f"Rows times covariates is beyond the limit of {limits.MODEL_CELLS:,}.")
    noise = np.random.default_rng([seed, 1]).standard_normal((covariates, len(stock)))
    map_only = standardised(covariate, stock)
    useless = [standardised(column, stock, map_only) for column in noise]
    return np.column_stack([stock, covariate, *useless])


def checked_error(mean_error: float) -> float:
    require_between("The error in the map's mean", mean_error, -3, 3)
    return float(mean_error)
