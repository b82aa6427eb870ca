"""The land that a page experiments on. Each kind keeps its own results.

Results on synthetic land are shared by all visitors. Those on an upload stay with their visitor.
"""

from dataclasses import asdict, dataclass, field, replace

from mrvcore import limits
from mrvcore.caching import Cache, cached
from mrvcore.sampling.design import SurveyDesign
from mrvcore.simulation import Performance, Population, make_population, simulate
from mrvcore.simulation.campaigns.checks import require_affordable
from mrvcore.simulation.populations.fields import RANGE_DELTA, RANGE_X
from mrvcore.simulation.studies.design_comparison import DesignResult, try_design
from mrvcore.spatial.covariance import USUAL_FAMILY


@dataclass(frozen=True, kw_only=True)
class RunOptions:
    """The keywords of `simulate` that pages set."""

    replicates: int
    seed: int = 1
    sampling: str = "simple"
    se_method: str | None = None
    confidence: float = 0.95
    quantile: str = "t"
    interval: str = "t"
    change: bool = False
    points_per_field: int | None = None
    field_share: float | None = None


@dataclass(frozen=True, kw_only=True)
class SyntheticLand:
    """The arguments of `make_population`."""

    variance: float
    r2: float
    shape: str = "gaussian"
    strength: float | None = None
    covariates: int = 1
    mean_error: float = 0.0
    range_x: float = RANGE_X
    range_delta: float = RANGE_DELTA
    nugget: float = 0.0
    covariance: str = USUAL_FAMILY
    seed: int = 1

    @property
    def population(self) -> Population:
        return _shared_population(self)

    def simulate(self, sizes: tuple[int, ...], options: RunOptions) -> list[Performance]:
        """The variance only rescales a result, so one run serves every variance."""
        rows = _shared_rows(replace(self, variance=1), sizes, options)
        return [row.at_variance(self.variance) for row in rows]

    def try_design(self, n: int, design: SurveyDesign, replicates: int, seed: int) -> DesignResult:
        return _shared_design_result(self, n, design, replicates, seed)


@dataclass(frozen=True, eq=False)
class UploadedLand:
    """A population that was made from a visitor's table or raster."""

    population: Population
    _results: Cache = field(default_factory=lambda: Cache(size=8))

    def simulate(self, sizes: tuple[int, ...], options: RunOptions) -> list[Performance]:
        return self._results.get(
            (sizes, options), lambda: _simulate_within_limit(self.population, sizes, options)
        )

    def try_design(self, n: int, design: SurveyDesign, replicates: int, seed: int) -> DesignResult:
        return self._results.get(
            (n, design, replicates, seed),
            lambda: try_design(self.population, n, design, replicates=replicates, seed=seed),
        )


SimulatedLand = SyntheticLand | UploadedLand


def _simulate_within_limit(
    population: Population, sizes: tuple[int, ...], options: RunOptions
) -> list[Performance]:
    """A page may ask for fewer draws than the command, since other visitors are waiting."""
    require_affordable(population.covariates, sizes, options.replicates, limits.PAGE_DRAWS)
    return simulate(population, sizes, **asdict(options))


@cached(16)
def _shared_population(land: SyntheticLand) -> Population:
    return make_population(**asdict(land))


@cached(256)
def _shared_rows(
    land: SyntheticLand, sizes: tuple[int, ...], options: RunOptions
) -> list[Performance]:
    return _simulate_within_limit(land.population, sizes, options)


@cached(256)
def _shared_design_result(
    land: SyntheticLand, n: int, design: SurveyDesign, replicates: int, seed: int
) -> DesignResult:
    return try_design(land.population, n, design, replicates=replicates, seed=seed)
