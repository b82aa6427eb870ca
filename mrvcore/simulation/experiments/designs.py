"""Designs: each sampling design on one land, and two side experiments that hold for any land."""

from dataclasses import dataclass, replace

from mrvcore import limits
from mrvcore.caching import cached
from mrvcore.sampling.design import SurveyDesign
from mrvcore.simulation import Performance, Population, make_population, simulate
from mrvcore.simulation.campaigns.checks import require_affordable
from mrvcore.simulation.campaigns.strata import simulated_design
from mrvcore.simulation.experiments.lands import RunOptions, SimulatedLand, SyntheticLand
from mrvcore.simulation.studies.design_comparison import DesignResult
from mrvcore.spatial.covariance import USUAL_FAMILY

BROAD_RANGE = 100  # cells: a range of Δ from which compact patches gain much
HOT_SPOT_SAMPLES = 40

_SAMPLES_PER_MAP_STRATUM = 3  # at least; with fewer the page cuts fewer strata
_SIDE_REPLICATES = 10_000
_MOST_SIDE_SAMPLES = 640
_NUGGETS = (0.0, 0.25, 0.5, 0.75, 1.0)


@dataclass(frozen=True, kw_only=True)
class DesignInputs:
    """Each has the name of its setting."""

    n: int
    map_strata: int
    per_patch: int  # samples in a compact patch
    replicates: int
    seed: int
    covariance: str = USUAL_FAMILY

    @property
    def patches(self) -> int:
        return min(max(self.n // self.per_patch, 1), limits.STRATA)

    def designs(self, population: Population) -> list[SurveyDesign]:
        """Simple random, map strata, compact patches, and a stratum for any hot spots."""
        map_strata = max(min(self.map_strata, self.n // _SAMPLES_PER_MAP_STRATUM), 1)
        designs = [
            simulated_design("simple", None, self.n),
            simulated_design("map-strata", map_strata, self.n),
            simulated_design("compact", self.patches, self.n),
        ]
        if population.hot_spots is not None:
            designs.append(simulated_design("hot-spots", None, self.n))
        return designs


def compare_on(land: SimulatedLand, inputs: DesignInputs) -> list[DesignResult]:
    """How each design fares, in the order of `inputs.designs`."""
    designs = inputs.designs(land.population)
    require_affordable(1, [inputs.n] * len(designs), inputs.replicates, limits.PAGE_DRAWS)
    return [land.try_design(inputs.n, design, inputs.replicates, inputs.seed) for design in designs]


def patches_against_nugget(range_delta: float, inputs: DesignInputs) -> dict[float, float]:
    """The design effect of compact patches on land with no map, by the land's nugget."""
    n = min(inputs.n, _MOST_SIDE_SAMPLES)
    patches = min(inputs.patches, _MOST_SIDE_SAMPLES // 2)
    return _patches_against_nugget(inputs.covariance, range_delta, n, patches, inputs.seed)


@cached(64)
def _patches_against_nugget(
    covariance: str, range_delta: float, n: int, patches: int, seed: int
) -> dict[float, float]:
    design_effects = {}
    for nugget in _NUGGETS:
        population = make_population(
            1, 0, range_delta=range_delta, nugget=nugget, covariance=covariance, seed=seed
        )
        plain, _, _ = simulate(
            population,
            [n],
            sampling="compact",
            strata=patches,
            replicates=_SIDE_REPLICATES,
            seed=seed,
        )
        design_effects[nugget] = plain.design_effect
    return design_effects


def hot_spot_cures(r2: float, seed: int) -> dict[str, Performance]:
    """The regression on land with hot spots: under three intervals, and last with a stratum."""
    land = SyntheticLand(variance=1, r2=r2, shape="hot-spots", seed=seed)
    usual = RunOptions(replicates=_SIDE_REPLICATES)
    attempts = {
        "Usual formula": usual,
        "Jackknife": replace(usual, se_method="jackknife"),
        "Skew-aware": replace(usual, se_method="jackknife", interval="skew-aware"),
        "Own stratum": replace(usual, sampling="hot-spots"),
    }
    rows = {}
    for name, options in attempts.items():
        _, regression, _ = land.simulate((HOT_SPOT_SAMPLES,), options)
        rows[name] = regression
    return rows
