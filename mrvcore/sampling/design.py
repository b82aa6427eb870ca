"""The one description of a survey design, which is planned, simulated, drawn and analysed.

To add a design:

1. Give it an entry in `STRATIFICATIONS`, which says what share of the variance its strata explain,
   and one in `NAMED_DESIGNS`, which names it for flags and links.
2. To simulate it, follow `mrvcore/simulation/campaigns/strata.py`.
3. To show it on the page, add it to `DesignInputs.designs` in `simulation/experiments/designs.py`,
   and its words to `explain/simulation/designs.py`.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from mrvcore.arrays import Floats, Ints
from mrvcore.caching import cached
from mrvcore.errors import InputError, require_choice
from mrvcore.estimation.design import Design
from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION
from mrvcore.sampling.allocation import ALLOCATIONS, FEWEST, allocate

MOST_EXPLAINED = 0.99  # the share of the variance that strata and a map can take away together
WHOLE = "all"  # the name of the one stratum of a simple random sample


@dataclass(frozen=True)
class VarianceShares:
    """How much of the variance is known before sampling. Each share may be an array.

    A planner assumes these, and a simulation measures them.
    """

    strata_r2: ArrayLike  # what strata that are not cut from the map explain
    map_r2: ArrayLike
    overlap: ArrayLike  # 1 if the weaker of the two tells nothing new, 0 if they add up


@cached(64)
def share_between_strata(strata: int) -> float:
    """The share of a Gaussian map's variance that lies between H strata of equal area.

        η(H) = H Σ (φ(a_h) - φ(a_{h-1}))²,   with a_h the normal quantiles h/H

    It is the variance of the strata's means, each that of a truncated normal distribution.

    >>> [round(share_between_strata(strata), 3) for strata in (2, 3, 5, 10)]
    [0.637, 0.793, 0.897, 0.959]
    """
    cuts = special.ndtri(np.linspace(0, 1, strata + 1))
    density = np.exp(-(cuts**2) / 2) / np.sqrt(2 * np.pi)
    return float(strata * np.sum(np.diff(density) ** 2))


def _explained_by_no_strata(strata: int, shares: VarianceShares) -> Floats:
    return np.zeros(())


def _explained_by_other_strata(strata: int, shares: VarianceShares) -> Floats:
    return np.asarray(shares.strata_r2, dtype=float)


def _explained_by_map_strata(strata: int, shares: VarianceShares) -> Floats:
    return np.asarray(share_between_strata(strata) * np.asarray(shares.map_r2))


@dataclass(frozen=True)
class Stratification:
    """Where a design's strata come from."""

    title: str
    explains: Callable[[int, VarianceShares], Floats]  # a share of the variance, for H strata
    cuts_map: bool = False


STRATIFICATIONS = {
    "none": Stratification("No strata", _explained_by_no_strata),
    "known": Stratification("Known strata, such as soil types", _explained_by_other_strata),
    "map": Stratification("Map strata", _explained_by_map_strata, cuts_map=True),
    "compact": Stratification("Compact patches", _explained_by_other_strata),
    "hot-spots": Stratification("Hot-spot stratum", _explained_by_other_strata),
}


@dataclass(frozen=True, kw_only=True)
class SurveyDesign:
    """How points are spread, visited and turned into an estimate. Their number is no part of it.

    >>> design = SurveyDesign(stratification="map", strata=5)
    >>> shares = VarianceShares(strata_r2=0, map_r2=0.3, overlap=1)
    >>> round(float(design.relative_variance(100, shares)), 3)
    0.731
    >>> design.allocate([1, 1, 1, 1, 6], 20).tolist()
    [2, 2, 2, 2, 12]
    """

    stratification: str = "none"
    strata: int = 1  # H
    allocation: str = "proportional"
    fewest_in_stratum: int = FEWEST
    revisits: bool = False  # later campaigns return to the first one's points
    points_per_field: int | None = None  # m, if fields are drawn first and then points in each
    cores: int = 1  # that are mixed into one composite sample
    slopes: int = 0  # p, in the working model: 0 for the plain mean

    def __post_init__(self) -> None:
        require_choice("The stratification", self.stratification, STRATIFICATIONS)
        require_choice("The allocation", self.allocation, ALLOCATIONS)

    @property
    def is_stratified(self) -> bool:
        return self.stratification != "none"

    @property
    def draws_fields(self) -> bool:
        """Whether this is two-stage sampling: fields by area with replacement, then points.

        Each draw of a field is a cluster. The fewest in a stratum, the allocation and the degrees
        of freedom then count clusters where they would count points.
        """
        return self.points_per_field is not None

    @property
    def cuts_map(self) -> bool:
        return STRATIFICATIONS[self.stratification].cuts_map

    @property
    def uses_map(self) -> bool:
        return self.cuts_map or self.slopes > 0

    def with_strata(self, strata: int) -> Self:
        """The same design with this many strata, if it has any."""
        if not self.is_stratified:
            return self
        return replace(self, strata=strata)

    # Planning

    @property
    def fewest_to_plan(self) -> int:
        """The smallest n that fills every stratum, and at which regression can be trusted."""
        fewest = self.fewest_in_stratum * self.strata
        if self.slopes:
            return max(fewest, MINIMUM_FOR_REGRESSION)
        return fewest

    def degrees_of_freedom(self, n: ArrayLike) -> Floats:
        """Of one sample of n points: n - H - p."""
        return np.asarray(np.asarray(n, dtype=float) - self.strata - self.slopes)

    def explained_share(self, shares: VarianceShares) -> Floats:
        """The share q of the variance that the design takes away, with proportional allocation.

        q = the strata's own share s       with no slope
          = r²                             with a slope, where any strata come from the map
          = s + r² - overlap · min(s, r²)  with a slope and other strata
        """
        by_strata = STRATIFICATIONS[self.stratification].explains(self.strata, shares)
        if not self.slopes:
            return by_strata
        by_map = np.asarray(shares.map_r2, dtype=float)
        if self.cuts_map or not self.is_stratified:
            return by_map
        counted_twice = shares.overlap * np.minimum(by_strata, by_map)
        return np.asarray(np.minimum(by_strata + by_map - counted_twice, MOST_EXPLAINED))

    def slope_inflation(self, n: ArrayLike) -> Floats:
        """What estimating the slopes adds to the variance: f = (n - H - 1) / (n - H - p - 1).

        It is exact for a simple random sample with Gaussian covariates, and 1 with no slope.
        """
        if not self.slopes:
            return np.ones(np.shape(n))
        df = self.degrees_of_freedom(n)
        return np.asarray((df + self.slopes - 1) / (df - 1))

    def relative_variance(self, n: ArrayLike, shares: VarianceShares) -> Floats:
        """The design effect (1 - q) · f: the variance over that of a simple random sample."""
        return np.asarray((1 - self.explained_share(shares)) * self.slope_inflation(n))

    # Drawing, on real or simulated land

    def allocate(self, areas: ArrayLike, n: int, spreads: ArrayLike | None = None) -> Ints:
        """Each stratum's number of points. Neyman allocation needs the strata's spreads."""
        if self.allocation != "neyman":
            spreads = None
        return allocate(areas, n, spreads=spreads, minimum=self.fewest_in_stratum)

    # Analysing

    def weigh(
        self,
        n: int,
        *,
        labels: ArrayLike | None = None,
        areas: Mapping[str, float] | None = None,
        merge: Iterable[Iterable[str]] = (),
        weights: ArrayLike | None = None,
        clusters: ArrayLike | None = None,
        cluster_areas: ArrayLike | None = None,
        clusters_cross_strata: bool = False,
    ) -> Design:
        """The weights and strata of n points that were drawn so, as the estimators take them.

        A stratified design needs each point's stratum in `labels`, and the strata's `areas`.
        `weights` are for unequal inclusion probabilities. `Design.stratified` explains the rest.
        """
        if self.is_stratified:
            assert labels is not None and areas is not None
            return Design.stratified(
                labels,
                areas,
                merge=merge,
                weights=weights,
                clusters=clusters,
                cluster_areas=cluster_areas,
                clusters_cross_strata=clusters_cross_strata,
            )
        if clusters is not None:
            return Design.clustered(clusters, cluster_areas=cluster_areas, weights=weights)
        if cluster_areas is not None:
            raise InputError("Cluster areas need clusters.", remedy="cluster")
        if weights is not None:
            return Design.weighted(weights)
        return Design.simple(n)


# By the names that flags, links and JSON use. The number of strata is set with `with_strata`.
NAMED_DESIGNS = {
    "simple": SurveyDesign(),
    "regression": SurveyDesign(slopes=1),
    "strata": SurveyDesign(stratification="known"),
    "map-strata": SurveyDesign(stratification="map"),
    "strata-regression": SurveyDesign(stratification="known", slopes=1),
    "compact": SurveyDesign(stratification="compact"),
    "hot-spots": SurveyDesign(stratification="hot-spots"),
}
