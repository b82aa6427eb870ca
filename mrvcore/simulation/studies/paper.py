"""The simulation study of Awad and Scharwächter, run afresh."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

from mrvcore.estimation.theory import QUANTILES
from mrvcore.simulation.campaigns.running import independent_seeds
from mrvcore.simulation.populations.population import Population
from mrvcore.simulation.populations.synthetic import make_population
from mrvcore.simulation.studies.monte_carlo import simulate
from mrvcore.simulation.studies.performance import Performance
from mrvcore.spatial.loading import gstools

VARIANCES = (100, 500, 900, 1300, 1700, 2100)
SIZES: tuple[int, ...] = (5, 10, 20, 40, 80, 160, 320, 640, 1280, 2560, 5120)
R2 = 0.3
REPLICATES = 10_000


@dataclass(frozen=True)
class Study:
    rows: list[Performance]
    smallest: dict[str, list[Performance]]  # the draws at n = 5, under each quantile


def run_study(
    *,
    seed: int = 1,
    se_method: str = "g-weight",
    quantile: str = "t",
    threads: int | None = None,
    progress: Callable[[float], object] = lambda share: None,
) -> Study:
    """All 198 scenarios. Each variance has its own field, and each sample size its own draws."""
    seeds = independent_seeds(seed, len(VARIANCES))
    gstools()  # first, since two threads that import at once slow each other down
    builder = ThreadPoolExecutor(1)  # the later fields are made while Numba loads
    populations = builder.map(_population, VARIANCES, seeds)
    builder.shutdown(wait=False)

    study = Study([], {name: [] for name in QUANTILES})
    for done, (population, field_seed) in enumerate(zip(populations, seeds, strict=True), start=1):
        run = partial(
            simulate,
            population,
            replicates=REPLICATES,
            seed=field_seed,
            se_method=se_method,
            threads=threads,
        )
        study.rows.extend(run(SIZES, quantile=quantile))
        for name in QUANTILES:
            study.smallest[name].extend(run(SIZES[:1], quantile=name))
        progress(done / len(VARIANCES))
    return study


def _population(variance: float, seed: int) -> Population:
    return make_population(variance, R2, seed=seed)
