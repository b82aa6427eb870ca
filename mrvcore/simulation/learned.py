"""Learned models in repeated campaigns: cross-fitted, and judged on their own training points."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError
from mrvcore.estimation import Design, Fit
from mrvcore.estimation.area import Area
from mrvcore.estimation.design import group_means
from mrvcore.estimation.estimator import design_based
from mrvcore.learning import LEARNERS
from mrvcore.learning.cross_fitting import Training, averaged, draw_folds
from mrvcore.learning.estimator import cells_needed, thinned
from mrvcore.simulation.campaigns import QUANTITIES, Campaigns, joined
from mrvcore.simulation.designs import Stratified
from mrvcore.simulation.population import Population
from mrvcore.simulation.quick_learners import QUICK, learned_covariates
from mrvcore.simulation.replicates import Block

ESTIMATORS = ("HTE", "learned", "naive")
FARMS_ACROSS = 4  # the mixed model's farms are the squares of a 4 × 4 board
_BINS, _FEWEST_BINS = 1024, 64
_BATCH_DRAWS = 20_000  # so that a batch's arrays fit the processor's cache


@dataclass(frozen=True, eq=False)
class Trial:
    """Learners on a population, under a design. They see the same draws as the straight line."""

    population: Population
    strata: Stratified | None = None
    splits: int = 1

    def is_quick(self, model: str) -> bool:
        return model in QUICK and not self.strata and self.population.covariates == 1

    def run(
        self, models: Sequence[str], block: Block, replicates: slice = slice(None)
    ) -> dict[str, Campaigns]:
        """Some replicates of a block. Their results do not depend on which others are run."""
        cells, design = self.cells(block)[replicates], self.design(block.n)
        folds = draw_folds(design, self.splits, np.random.default_rng([block.seed, 6, block.n]))
        results = {}
        if quick := [model for model in models if self.is_quick(model)]:
            batches = np.array_split(cells, -(-cells.size // max(_BATCH_DRAWS, block.n)))
            parts = [self._together(quick, batch, folds) for batch in batches]
            results = {model: joined([part[model] for part in parts]) for model in quick}
        for model in (model for model in models if model not in quick):
            results[model] = self.one_by_one(model, cells, folds)
        return results

    def cells(self, block: Block) -> Ints:
        if self.strata:
            return self.strata.cells[block.stratified_rows(self.strata)]
        return block.draws(len(self.population.table)).astype(np.int64)

    def design(self, n: int) -> Design:
        if not self.strata:
            return Design.simple(n)
        labels = np.repeat(np.arange(len(self.strata.sizes)), self.strata.counts(n))
        return Design.stratified(labels, {str(h): size for h, size in enumerate(self.strata.sizes)})

    def training(self, model: str, cells: Ints, design: Design) -> Training:
        """One campaign, in the population's standard units. Its draws seed the learner."""
        rng, learner = np.random.default_rng(cells), LEARNERS[model]
        area = self._by_farm if learner.needs_parts else self._area
        return Training(
            learner,
            self.population.table[cells, 0],
            self._covariates[cells],
            self.farms[cells] if learner.needs_parts else None,
            design,
            thinned(area, cells_needed(len(cells)), rng),
            int(rng.integers(2**31)),
        )

    def one_by_one(self, model: str, cells: Ints, folds: Ints) -> Campaigns:
        """Through the very code that `mrvcore.estimate` runs."""
        n, design = cells.shape[1], self.design(cells.shape[1])
        out = np.empty((len(ESTIMATORS), QUANTITIES, len(cells)))
        for r, drawn in enumerate(cells):
            training = self.training(model, drawn, design)
            crossed = training.fit(averaged(training.splits(folds)[0]))
            fits = design_based(training.values, design), crossed, training.naive_fit()
            out[..., r] = [_quantities(fit) for fit in fits]
        return self._campaigns(out, n)

    def _together(self, models: list[str], cells: Ints, folds: Ints) -> dict[str, Campaigns]:
        from mrvcore.simulation.kernels import one_covariate

        z, x = self.population.table[cells, 0], self.population.table[cells, 1]
        in_turn = np.arange(z.size, dtype=np.uint32).reshape(z.shape)
        results = {}
        for model, (crossed, naive) in learned_covariates(models, x, z, self._area, folds).items():
            out, errors = np.empty((2, len(ESTIMATORS), QUANTITIES, len(cells)))
            for values, target in ((z, out), (z - naive, errors)):
                table = np.stack([values, crossed, crossed], axis=-1).reshape(-1, 3)
                one_covariate(table, 0.0, in_turn, True, target)
            out[2] = errors[0]
            results[model] = self._campaigns(out, z.shape[1])
        return results

    def _campaigns(self, out: Floats, n: int) -> Campaigns:
        count = len(self.strata.sizes) if self.strata else None
        campaigns = Campaigns.from_kernel(out, n, self.population, count, jackknife=True)
        return replace(campaigns, covariates=1, estimators=ESTIMATORS)

    @cached_property
    def farms(self) -> Ints:
        if (grid := self.population.grid) is None:
            raise InputError("The mixed model needs farms, and a table has no places for them.")
        east, north = (FARMS_ACROSS * grid.places / (grid.places.max(axis=0) + 1)).astype(int).T
        return np.asarray(FARMS_ACROSS * north + east)

    @cached_property
    def _covariates(self) -> Floats:
        return np.delete(self.population.table, [0, 2], axis=1)

    @cached_property
    def _area(self) -> Area:
        return self._summary(None)

    @cached_property
    def _by_farm(self) -> Area:
        return self._summary(self.farms)

    def _summary(self, farms: Ints | None) -> Area:
        """The cells, or for a single covariate their means in narrow bins of equal area."""
        rows, count = self._covariates.copy(), len(self._covariates)
        rows[:, 0] += self.population.mean_error
        strata = self.strata.labels if self.strata else np.zeros(count, dtype=np.int64)
        weights = np.full(count, 1 / count)
        if rows.shape[1] > 1:
            return Area(rows, weights, strata, farms, is_sample=False)
        keys = strata if farms is None else strata * FARMS_ACROSS**2 + farms
        groups, sizes = np.unique(keys, return_inverse=True, return_counts=True)[1:]
        order, bins = np.lexsort((rows[:, 0], groups)), max(_BINS // len(sizes), _FEWEST_BINS)
        rank = np.arange(count) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        labels = bins * groups[order] + bins * rank // sizes[groups[order]]
        _, firsts, labels = np.unique(labels, return_index=True, return_inverse=True)
        means, cells = group_means(rows[order], labels, weights), order[firsts]
        parts = None if farms is None else farms[cells]
        return Area(means, np.bincount(labels) / count, strata[cells], parts, is_sample=False)


def _quantities(fit: Fit) -> list[float]:
    """As a kernel writes them, with the one standard error that the fit has."""
    assert fit.jackknife is not None
    return [fit.mean, *[fit.standard_error**2] * 3, fit.jackknife.variance, fit.jackknife.third]
