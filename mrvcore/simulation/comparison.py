"""Moved."""

import math
from dataclasses import dataclass
from typing import Any

from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION
from mrvcore.simulation.campaigns.blocks import drawn_cells as drawn_cells
from mrvcore.simulation.designs import strata_count, stratify
from mrvcore.simulation.diagnostics import Performance
from mrvcore.simulation.population import Population
from mrvcore.simulation.studies.monte_carlo import simulate


@dataclass(frozen=True)
class Trial:
    """How one design fared."""

    sampling: str
    strata: int
    explained: float  # the share of the stock's variance that lies between its strata
    with_slope: float  # the share that they explain together with one slope on the map
    plain: Performance
    regression: Performance

    @property
    def by_estimator(self) -> dict[str, Performance]:
        return {"hte": self.plain, "regression": self.regression}


def try_design(
    population: Population, n: int, sampling: str, strata: int | None = None, **options: Any
) -> Trial:
    """The options are those of `simulate`."""
    plain, regression, _ = simulate(population, [n], sampling=sampling, strata=strata, **options)
    if cut := stratify(population, sampling, strata_count(sampling, strata, n)):
        return Trial(sampling, len(cut.sizes), cut.explained, cut.with_slope, plain, regression)
    return Trial(sampling, 1, 0.0, population.r2, plain, regression)


def samples_saved(row: Performance) -> int:
    """How many more a simple random sample needs for its plain mean to be as precise.

    It is counted this way round, since a design's gain need not last at a smaller n. A difference
    within three Monte Carlo errors counts as none.
    """
    within_doubt = math.isclose(row.design_effect, 1, abs_tol=3 * row.design_effect_mcse)
    return 0 if within_doubt else round(row.n / max(row.design_effect, 1e-6) - row.n)


def most_precise(trials: list[Trial]) -> list[tuple[Trial, str]]:
    """The designs and estimators that none beats beyond Monte Carlo doubt.

    Those with strata come first, since most standards demand them. Regression takes part only
    where its interval has the samples that it needs.
    """
    ordered = sorted(trials, key=lambda trial: trial.sampling == "simple")
    entries = [(trial, name, row) for trial in ordered for name, row in trial.by_estimator.items()]
    entries = [e for e in entries if e[1] == "hte" or e[2].n >= MINIMUM_FOR_REGRESSION]
    least = min((row for _, _, row in entries), key=lambda row: row.design_effect)
    bar = least.design_effect + 2 * math.sqrt(2) * least.design_effect_mcse
    return [(trial, name) for trial, name, row in entries if row.design_effect <= bar]
