"""Designs side by side on one population, with and without regression."""

import math
from dataclasses import dataclass, replace

from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION
from mrvcore.sampling.design import SurveyDesign, VarianceShares
from mrvcore.simulation.campaigns.strata import StratifiedCells, design_name, stratify
from mrvcore.simulation.campaigns.two_stage import FIELD_SHARE
from mrvcore.simulation.populations.population import Population
from mrvcore.simulation.studies.monte_carlo import simulate
from mrvcore.simulation.studies.performance import Performance


@dataclass(frozen=True)
class DesignResult:
    """How one design fared."""

    design: SurveyDesign
    shares: VarianceShares  # measured on the population, where a planner must assume them
    plain: Performance
    regression: Performance
    # With fields: the share of the variance between them, and the plain mean that ignores them.
    field_share: float = 0.0
    independent: Performance | None = None

    @property
    def by_estimator(self) -> dict[str, Performance]:
        return {"hte": self.plain, "regression": self.regression}

    def planned_variance(self, estimator: str) -> float:
        """The design effect that the planner's formula gives, to set beside the simulated one.

        Fields of m points multiply it by 1 + (m - 1) s, with s the share between fields.
        """
        design = self.design
        if estimator == "regression":
            design = replace(design, slopes=1)
        m = design.points_per_field or 1
        clustering = 1 + (m - 1) * self.field_share
        return clustering * float(design.relative_variance(self.plain.n, self.shares))


def try_design(
    population: Population,
    n: int,
    design: SurveyDesign,
    replicates: int = 10_000,
    seed: int = 1,
    field_share: float = FIELD_SHARE,
) -> DesignResult:
    """`field_share` counts only if the design draws fields."""
    plain, regression, *others = simulate(
        population,
        [n],
        sampling=design_name(design),
        strata=design.strata,
        points_per_field=design.points_per_field,
        field_share=field_share if design.draws_fields else None,
        replicates=replicates,
        seed=seed,
    )
    strata = stratify(population, design)
    if strata is None:
        shares = VarianceShares(strata_r2=0.0, map_r2=population.r2, overlap=1.0)
        if design.draws_fields:
            return DesignResult(design, shares, plain, regression, field_share, others[-1])
        return DesignResult(design, shares, plain, regression)
    return DesignResult(strata.design, _measured_shares(population, strata), plain, regression)


def _measured_shares(population: Population, strata: StratifiedCells) -> VarianceShares:
    """The overlap is what strata and map explain twice, as a share of the weaker of the two."""
    weaker = min(strata.explained, population.r2)
    overlap = 1.0
    if weaker > 1e-9:
        overlap = (strata.explained + population.r2 - strata.with_slope) / weaker
    return VarianceShares(strata_r2=strata.explained, map_r2=population.r2, overlap=overlap)


def samples_saved(row: Performance) -> int:
    """How many more samples a simple random sample needs, to be as precise: n / deff - n.

    It is counted this way round, since a design's gain need not last at a smaller n. A difference
    within three Monte Carlo errors counts as none.
    """
    if math.isclose(row.design_effect, 1, abs_tol=3 * row.design_effect_mcse):
        return 0
    return round(row.n / max(row.design_effect, 1e-6) - row.n)


def most_precise(results: list[DesignResult]) -> list[tuple[DesignResult, str]]:
    """The designs and estimators that none beats by two Monte Carlo errors of a difference.

    Those with strata come first, since most standards demand them. Regression takes part only
    where its interval has the samples that it needs.
    """
    rows = {}
    stratified_first = sorted(results, key=lambda result: not result.design.is_stratified)
    for position, result in enumerate(stratified_first):
        rows[position, "hte"] = result.plain
        if result.regression.n >= MINIMUM_FOR_REGRESSION:
            rows[position, "regression"] = result.regression

    best = min(rows.values(), key=lambda row: row.design_effect)
    tied_up_to = best.design_effect + 2 * math.sqrt(2) * best.design_effect_mcse
    return [
        (stratified_first[position], estimator)
        for (position, estimator), row in rows.items()
        if row.design_effect <= tied_up_to
    ]
