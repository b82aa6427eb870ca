"""Kinds of population. A new one is a function here and an entry in SHAPES.

A shape takes three standardised, uncorrelated Gaussian fields, the r² wanted and its own strength.
It returns the map and the stocks, at any scale; `make_population` makes r² and variance exact.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mrvcore.arrays import Floats, Mask
from mrvcore.simulation.fields import blend, skewness, standardised

HOT_SPOT_HEIGHT = 10  # in standard deviations of the ordinary unmapped variation


class Fields(NamedTuple):
    mapped: Floats
    unmapped: Floats
    spare: Floats


def gaussian(fields: Fields, r2: float, strength: float) -> tuple[Floats, Floats]:
    return fields.mapped, blend(fields.mapped, fields.unmapped, r2)


def lognormal(fields: Fields, r2: float, skew: float) -> tuple[Floats, Floats]:
    """Stocks exp(σ L) of exactly this skewness; the map is their expectation given one field."""
    from scipy.optimize import brentq

    def at(sigma: float) -> tuple[Floats, Floats]:
        latent_r2 = np.log1p(r2 * np.expm1(sigma**2)) / sigma**2
        stock = np.exp(sigma * blend(fields.mapped, fields.unmapped, latent_r2))
        return np.expm1(sigma * np.sqrt(max(latent_r2, 1e-9)) * fields.mapped), stock

    def excess(sigma: float) -> float:
        return skewness(at(sigma)[1]) - skew

    # A Gaussian field has a slight skew of its own, which a negative σ would mirror.
    if excess(1e-3) > 0:
        fields = Fields(*(-field for field in fields))
    return at(1e-3 if excess(1e-3) >= 0 else brentq(excess, 1e-3, 12))


def hot_spots(fields: Fields, r2: float, share: float) -> tuple[Floats, Floats]:
    """Patches of very high stock, on this share of the area, that the map does not see."""
    unmapped = fields.unmapped + HOT_SPOT_HEIGHT * in_hot_spot(fields, share)
    return fields.mapped, blend(fields.mapped, unmapped, r2)


def in_hot_spot(fields: Fields, share: float) -> Mask:
    return np.asarray(fields.spare > np.quantile(fields.spare, 1 - share))


def curved(fields: Fields, r2: float, share: float) -> tuple[Floats, Floats]:
    """A parabola in the map makes up this share of what a straight line leaves unexplained."""
    bend = standardised(fields.mapped**2, fields.mapped)
    return fields.mapped, blend(fields.mapped, blend(bend, fields.unmapped, share), r2)


def growing_noise(fields: Fields, r2: float, growth: float) -> tuple[Floats, Floats]:
    """Scatter that grows by the factor exp(growth) per standard deviation of mapped stock."""
    noise = fields.unmapped * np.exp(growth * fields.mapped)
    return fields.mapped, blend(fields.mapped, noise, r2)


@dataclass(frozen=True)
class Shape:
    build: Callable[[Fields, float, float], tuple[Floats, Floats]]
    title: str
    strength: str = ""  # what the strength measures
    usual: float = 0.0
    highest: float = 0.0
    cause: str = ""  # why intervals fail on it
    cure: str = ""


SHAPES = {
    "gaussian": Shape(gaussian, "Bell-shaped (Gaussian)"),
    "skew": Shape(
        lognormal,
        "Skewed stocks",
        "Skewness of the stocks",
        usual=3.5,
        highest=8,
        cause="A small sample usually misses the few very high stocks, so its mean and its "
        "standard error both come out low.",
        cure="Use the skew-aware interval, take more samples, or give the richest land "
        "a stratum of its own.",
    ),
    "hot-spots": Shape(
        hot_spots,
        "Rare hot spots",
        "Share of the area in hot spots",
        usual=0.02,
        highest=0.2,
        cause="Many campaigns never land on a patch such as peat, and know nothing of it.",
        cure="No interval mends hot spots, the skew-aware one included: no formula sees what the "
        "samples missed. Map the patches and make them a stratum.",
    ),
    "curve": Shape(
        curved,
        "A curved relation",
        "Share of the misfit that is curve",
        usual=0.8,
        highest=1,
        cause="A straight line misses most at the map's extremes, which few samples reach.",
        cure="Use the skew-aware interval, or a model that bends, such as a spline.",
    ),
    "noise-growth": Shape(
        growing_noise,
        "Growing noise",
        "Growth of the noise with the stock",
        usual=0.7,
        highest=1.5,
        cause="The richest points are also the noisiest, and they pull hardest on the slope.",
        cure="Use the skew-aware interval, or stratify and sample the rich land more densely.",
    ),
}
