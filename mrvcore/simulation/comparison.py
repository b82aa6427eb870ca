"""Designs side by side on one population, with and without regression."""

import math
from dataclasses import dataclass

import numpy as np

from mrvcore.arrays import Ints
from mrvcore.simulation.designs import Stratified, strata_count, stratify
from mrvcore.simulation.diagnostics import Performance
from mrvcore.simulation.engine import simulate
from mrvcore.simulation.population import Population
from mrvcore.simulation.replicates import Block


@dataclass(frozen=True)
class Trial:
    """How one design fared."""

    sampling: str
    strata: int
    explained: float  # the share of the stock's variance that lies between its strata
    plain: Performance
    regression: Performance

    @property
    def by_estimator(self) -> dict[str, Performance]:
        return {"hte": self.plain, "regression": self.regression}


def try_design(
    population: Population, n: int, sampling: str, strata: int | None, *, replicates: int, seed: int
) -> Trial:
    plain, regression, _ = simulate(
        population, [n], sampling=sampling, strata=strata, replicates=replicates, seed=seed
    )
    cut = stratify(population, sampling, strata_count(sampling, strata, n))
    count, explained = (len(cut.sizes), cut.explained) if cut else (1, 0.0)
    return Trial(sampling, count, explained, plain, regression)


def drawn_cells(population: Population, n: int, strata: Stratified | None, seed: int) -> Ints:
    """The cells of one campaign."""
    block = Block(seed, n, 0, 1)
    if strata:
        return np.asarray(strata.cells[block.stratified_rows(strata)[0]])
    return np.asarray(block.draws(len(population.table))[0], dtype=np.int64)


def equivalent_n(row: Performance) -> int:
    """The size of a simple random sample whose plain mean is as precise."""
    return round(row.n / row.design_effect)


def samples_saved(row: Performance) -> int:
    """Out of n, at the precision of a simple random sample's plain mean, to first order.

    A difference within three Monte Carlo errors counts as none.
    """
    within_doubt = math.isclose(row.design_effect, 1, abs_tol=3 * row.design_effect_mcse)
    return 0 if within_doubt else round(row.n * (1 - row.design_effect))
