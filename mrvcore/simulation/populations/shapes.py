"""Kinds of population. A new one is a function here and an entry in SHAPES.

A shape takes three standardised, uncorrelated Gaussian fields, the r² wanted and its own strength.
It returns the map and the stocks, at any scale; `make_population` makes r² and variance exact.

The flag and the slider follow from the entry. If intervals fail on the new kind, give the cause and
the cure in `mrvcore/explain/simulation/interval_faults.py`, and the page offers it as a hard case.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mrvcore.arrays import Floats, Mask
from mrvcore.simulation.populations.fields import GaussianFields
from mrvcore.simulation.populations.moments import blend, skewness, standardised

HOT_SPOT_HEIGHT = 10  # in standard deviations of the ordinary unmapped variation
_LOWEST_SIGMA = 1e-3
_HIGHEST_SIGMA = 12


class MapAndStock(NamedTuple):
    mapped: Floats
    stock: Floats


def gaussian(fields: GaussianFields, r2: float, strength: float) -> MapAndStock:
    """The paper's population: Z = X + Δ."""
    return MapAndStock(fields.mapped, blend(fields.mapped, fields.unmapped, r2))


def lognormal(fields: GaussianFields, r2: float, skew: float) -> MapAndStock:
    """Stocks exp(σ L) of a Gaussian field L, with σ solved for exactly this skewness.

    The map is the stocks' expectation given X. If X explains ρ² of L, the map explains
    r² = (exp(ρ² σ²) - 1) / (exp(σ²) - 1) of the stocks, and ρ² is chosen to match.
    """
    from scipy.optimize import brentq

    def with_sigma(sigma: float) -> MapAndStock:
        latent_r2 = np.log1p(r2 * np.expm1(sigma**2)) / sigma**2
        stock = np.exp(sigma * blend(fields.mapped, fields.unmapped, latent_r2))
        mapped = np.expm1(sigma * np.sqrt(max(latent_r2, 1e-9)) * fields.mapped)
        return MapAndStock(mapped, stock)

    def excess_skew(sigma: float) -> float:
        return skewness(with_sigma(sigma).stock) - skew

    # One Gaussian field has a slight skew by chance. If that is too much, its mirror image is used.
    if excess_skew(_LOWEST_SIGMA) > 0:
        fields = GaussianFields(*(-field for field in fields))
    if excess_skew(_LOWEST_SIGMA) >= 0:
        return with_sigma(_LOWEST_SIGMA)
    return with_sigma(brentq(excess_skew, _LOWEST_SIGMA, _HIGHEST_SIGMA))


def hot_spots(fields: GaussianFields, r2: float, share: float) -> MapAndStock:
    """Patches of very high stock, on this share of the area, that the map does not see."""
    rise = np.where(in_hot_spot(fields, share), HOT_SPOT_HEIGHT, 0)
    return MapAndStock(fields.mapped, blend(fields.mapped, fields.unmapped + rise, r2))


def in_hot_spot(fields: GaussianFields, share: float) -> Mask:
    return np.asarray(fields.spare > np.quantile(fields.spare, 1 - share))


def curved(fields: GaussianFields, r2: float, share: float) -> MapAndStock:
    """A parabola in the map makes up this share of what a straight line leaves unexplained."""
    parabola = standardised(fields.mapped**2, fields.mapped)
    misfit = blend(parabola, fields.unmapped, share)
    return MapAndStock(fields.mapped, blend(fields.mapped, misfit, r2))


def growing_noise(fields: GaussianFields, r2: float, growth: float) -> MapAndStock:
    """Scatter that grows by the factor exp(growth) per standard deviation of mapped stock."""
    noise = fields.unmapped * np.exp(growth * fields.mapped)
    return MapAndStock(fields.mapped, blend(fields.mapped, noise, r2))


@dataclass(frozen=True)
class Shape:
    build: Callable[[GaussianFields, float, float], MapAndStock]
    title: str
    strength: str = ""  # what the strength measures
    usual: float = 0.0  # the strength, unless another is asked for
    highest: float = 0.0


SHAPES = {
    "gaussian": Shape(gaussian, "Bell-shaped (Gaussian)"),
    "skew": Shape(lognormal, "Skewed stocks", "Skewness of the stocks", usual=3.5, highest=8),
    "hot-spots": Shape(
        hot_spots, "Rare hot spots", "Share of the area in hot spots", usual=0.02, highest=0.2
    ),
    "curve": Shape(
        curved, "A curved relation", "Share of the misfit that is curve", usual=0.8, highest=1
    ),
    "noise-growth": Shape(
        growing_noise, "Growing noise", "Growth of the noise with the stock", usual=0.7, highest=1.5
    ),
}
