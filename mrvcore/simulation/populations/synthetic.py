"""Synthetic populations: the paper's Gaussian one, and those that strain its assumptions."""

import math

from mrvcore.errors import require_between, require_choice
from mrvcore.simulation.populations.fields import RANGE_DELTA, RANGE_X, gaussian_fields
from mrvcore.simulation.populations.grid import SQUARE
from mrvcore.simulation.populations.moments import blend, standardised
from mrvcore.simulation.populations.population import (
    TYPICAL_STOCK,
    Population,
    cell_table,
    checked_mean_error,
    require_variance_and_r2,
)
from mrvcore.simulation.populations.shapes import SHAPES, in_hot_spot
from mrvcore.spatial.covariance import USUAL_FAMILY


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
    covariance: str = USUAL_FAMILY,
    seed: int = 1,
) -> Population:
    """A field of 256 × 256 cells, Z = X + Δ, with exactly this variance and r².

    Z is the stock, X the part of it that the map explains, and Δ the part that the map misses.

    Args:
        variance: Of the stocks, in (t C/ha)².
        r2: The share of it that the map explains.
        shape: "gaussian", "skew", "hot-spots", "curve" or "noise-growth".
        strength: How pronounced the shape is. It is the stocks' skewness, the hot spots' share of
            the area, a parabola's share of what a line leaves unexplained, or the log of the
            scatter's growth for each standard deviation of the map.
        covariates: The size of the working models; all but one covariate are useless.
        mean_error: An error in the map's population mean, in standard deviations of the map.
        range_x: The practical range of the covariance of X, in cells.
        range_delta: The same for Δ.
        nugget: The share of Δ's variance that has no spatial pattern.
        covariance: Of X and Δ: "spherical", "exponential", "gaussian" or "matern".
        seed: Picks the field.

    Returns:
        A `Population`, to hand to `simulate`.

    >>> skewed = make_population(900, 0.3, shape="skew", strength=2)
    >>> round(float(skewed.stock.var())), round(skewed.r2, 6), bool(skewed.stock.min() > 0)
    (900, 0.3, True)
    """
    require_variance_and_r2(variance, r2)
    require_choice("The shape", shape, SHAPES)
    fields = gaussian_fields(range_x, range_delta, nugget, seed, covariance)
    if strength is None:
        strength = SHAPES[shape].usual
    strength_name = SHAPES[shape].strength or "A Gaussian's strength"
    require_between(strength_name, strength, 0, SHAPES[shape].highest)
    if not strength:
        shape = "gaussian"

    raw = SHAPES[shape].build(fields, r2, strength)
    stock = standardised(raw.stock)
    table = cell_table(stock, blend(stock, raw.mapped, r2), covariates, seed)

    mean = TYPICAL_STOCK
    if shape != "gaussian":  # only a Gaussian field is left to dip below zero
        mean = float(max(mean, -1.02 * stock.min() * math.sqrt(variance)))
    hot_spots = None
    if shape == "hot-spots":
        hot_spots = in_hot_spot(fields, strength)
    return Population(table, mean, variance, checked_mean_error(mean_error), SQUARE, hot_spots)
