"""The families of covariance models. Every formula is GSTools' own.

GSTools sizes a model by its length scale, which means something else in each family. Here a model
is sized by its practical range: the distance at which a spherical correlation reaches zero, and
at which the others, which never do, have fallen to 5 %.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.caching import cached
from mrvcore.errors import require_choice
from mrvcore.spatial.loading import gstools

if TYPE_CHECKING:
    from gstools import CovModel

_SHARE_OF_SILL_AT_RANGE = 0.95


@dataclass(frozen=True)
class CovarianceFamily:
    title: str
    gstools_class: str
    reaches_zero: bool = False


FAMILIES = {
    "spherical": CovarianceFamily("Spherical", "Spherical", reaches_zero=True),
    "exponential": CovarianceFamily("Exponential", "Exponential"),
    "gaussian": CovarianceFamily("Gaussian", "Gaussian"),
    "matern": CovarianceFamily("Matérn", "Matern"),  # with GSTools' default smoothness, ν = 1
}
USUAL_FAMILY = "spherical"


def require_family(family: str) -> None:
    require_choice("The covariance", family, FAMILIES)


def new_model(family: str) -> CovModel:
    """GSTools' model in the plane, with variance 1, length scale 1 and no nugget."""
    require_family(family)
    model_class = getattr(gstools(), FAMILIES[family].gstools_class)
    return model_class(dim=2)


@cached(len(FAMILIES))
def _unit_model(family: str) -> CovModel:
    """One model that all callers read, since making one takes longer than evaluating it."""
    return new_model(family)


@cached(len(FAMILIES))
def length_scales_in_range(family: str) -> float:
    """The practical range over GSTools' length scale.

    >>> round(length_scales_in_range("exponential"), 3)  # −ln 0.05
    2.996
    """
    model = _unit_model(family)
    if FAMILIES[family].reaches_zero:
        return 1.0
    return float(model.percentile_scale(_SHARE_OF_SILL_AT_RANGE))


def correlation(family: str, distances: Floats, practical_range: float) -> Floats:
    """ρ(h), the correlation between places that lie these distances apart, with no nugget."""
    length_scale = practical_range / length_scales_in_range(family)
    return np.asarray(_unit_model(family).correlation(distances / length_scale))


@dataclass(frozen=True)
class VariogramModel:
    """γ(h) = nugget + (sill − nugget)(1 − ρ(h)) for h > 0, and γ(0) = 0.

    >>> model = VariogramModel("spherical", nugget=2, sill=10, range=100)
    >>> model.semivariance(np.array([0, 50, 200])).tolist()
    [0.0, 7.5, 10.0]
    """

    family: str
    nugget: float
    sill: float  # the total, with the nugget
    range: float  # the practical range; 0 for pure noise

    @property
    def nugget_share(self) -> float:
        return self.nugget / self.sill

    def covariance(self, distances: Floats) -> Floats:
        """C(h) = sill − γ(h)."""
        covariances = np.zeros(np.shape(distances))
        if self.range > 0:
            partial_sill = self.sill - self.nugget
            covariances = partial_sill * correlation(self.family, distances, self.range)
        return np.where(distances == 0, self.sill, covariances)

    def semivariance(self, distances: Floats) -> Floats:
        return self.sill - self.covariance(distances)
