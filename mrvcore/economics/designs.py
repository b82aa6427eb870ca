"""The ways to spread the points and use the map. To add one, add an entry to DESIGNS."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from mrvcore.simulation.populations.population import HIGHEST_R2

FEWEST_IN_STRATUM = 3
POINTS = {"independent": "New points", "paired": "Revisit"}


class Knowledge(NamedTuple):
    """What is known of the land before it is sampled."""

    strata: int
    strata_r2: float  # the share of the variance that strata known without the map explain
    map_r2: float
    overlap: float


@dataclass(frozen=True)
class Sampling:
    title: str
    explains: Callable[[Knowledge], ArrayLike]  # the share of the variance that it takes away
    stratified: bool = False
    slopes: int = 0
    cuts_map: bool = False  # into its strata

    @property
    def uses_map(self) -> bool:
        return self.cuts_map or self.slopes > 0


@cache
def kept_by_strata(strata: int) -> float:
    """The share of a bell-shaped map's variance that lies between strata of equal area.

    >>> [round(kept_by_strata(strata), 3) for strata in (2, 3, 5, 10)]
    [0.637, 0.793, 0.897, 0.959]
    """
    cuts = special.ndtri(np.linspace(0, 1, strata + 1))
    density = np.exp(-(cuts**2) / 2) / np.sqrt(2 * np.pi)
    return float(strata * np.sum(np.diff(density) ** 2))


def _together(known: Knowledge) -> ArrayLike:
    shared = known.overlap * np.minimum(known.strata_r2, known.map_r2)
    return np.asarray(np.minimum(known.strata_r2 + known.map_r2 - shared, HIGHEST_R2))


DESIGNS = {
    "simple": Sampling("No strata, no map", lambda known: 0),
    "regression": Sampling("No strata, map in the estimate", lambda known: known.map_r2, slopes=1),
    "strata": Sampling("Strata, no map", lambda known: known.strata_r2, stratified=True),
    "map-strata": Sampling(
        "Strata cut from the map",
        lambda known: kept_by_strata(known.strata) * known.map_r2,
        stratified=True,
        cuts_map=True,
    ),
    "strata-regression": Sampling(
        "Strata, map in the estimate", _together, stratified=True, slopes=1
    ),
}
