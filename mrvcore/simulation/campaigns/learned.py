"""Learned models in repeated campaigns: cross-fitted, and judged on their own training points."""

import math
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
from mrvcore.sampling.design import SurveyDesign
from mrvcore.simulation.campaigns.blocks import Block
from mrvcore.simulation.campaigns.quick_learners import QUICK, learned_covariates
from mrvcore.simulation.campaigns.results import Campaigns, joined
from mrvcore.simulation.campaigns.strata import StratifiedCells
from mrvcore.simulation.engine import entry, layout
from mrvcore.simulation.populations.population import MAP, STOCK, USELESS, Population

ESTIMATORS = ("HTE", "learned", "naive")
FARMS_ACROSS = 4  # the mixed model's farms are the squares of a 4 × 4 board

_NAIVE = ESTIMATORS.index("naive")
_FOLD_STREAM = 6
_BINS = 1024  # over the whole area
_FEWEST_BINS = 64  # in each stratum and farm
_BATCH_DRAWS = 20_000  # so that a batch's arrays fit the processor's cache


def is_quick(model: str, population: Population, design: SurveyDesign) -> bool:
    """Whether `quick_learners.py` can train this model on many campaigns at once."""
    return model in QUICK and not design.is_stratified and population.covariates == 1


@dataclass(frozen=True, eq=False)
class LearnerTrial:
    """Learners on a population, under a design. They see the same draws as the straight line."""

    population: Population
    strata: StratifiedCells | None = None
    splits: int = 1

    @property
    def design(self) -> SurveyDesign:
        if self.strata is None:
            return SurveyDesign()
        return self.strata.design

    def run(self, model: str, block: Block, replicates: slice = slice(None)) -> Campaigns:
        """Some replicates of a block. Their results do not depend on which others are run."""
        cells = block.cells(self.population, self.strata)[replicates]
        folds = self.folds(block)
        if not is_quick(model, self.population, self.design):
            return self.one_by_one(model, cells, folds)
        batch_count = math.ceil(cells.size / max(_BATCH_DRAWS, block.n))
        batches = np.array_split(cells, batch_count)
        return joined([self._all_at_once(model, batch, folds) for batch in batches])

    def folds(self, block: Block) -> Ints:
        """[split, sample]. The samples are in random order, so all replicates can share these."""
        rng = np.random.default_rng([block.seed, _FOLD_STREAM, block.n])
        return draw_folds(self.weighed(block.n), self.splits, rng)

    def weighed(self, n: int) -> Design:
        """The weights and strata of any campaign of n samples."""
        if self.strata is None:
            return self.design.weigh(n)
        labels = np.repeat(np.arange(self.design.strata), self.strata.counts(n))
        areas = {str(stratum): size for stratum, size in enumerate(self.strata.sizes)}
        return self.design.weigh(n, labels=labels, areas=areas)

    def training(self, model: str, cells: Ints, design: Design) -> Training:
        """One campaign, in the population's standard units. Its draws seed the learner."""
        rng = np.random.default_rng(cells)
        learner = LEARNERS[model]
        if learner.needs_parts:
            area = self._area_by_farm
            farms = self.farms[cells]
        else:
            area = self._area
            farms = None
        return Training(
            learner,
            self.population.table[cells, STOCK],
            self._covariates[cells],
            farms,
            design,
            thinned(area, cells_needed(len(cells)), rng),
            int(rng.integers(2**31)),
        )

    def one_by_one(self, model: str, cells: Ints, folds: Ints) -> Campaigns:
        """Estimate each campaign with the very code that `mrvcore.estimate` runs."""
        replicates, n = cells.shape
        design = self.weighed(n)
        figures = np.empty((len(ESTIMATORS), layout.QUANTITY_COUNT, replicates))
        for replicate, drawn in enumerate(cells):
            training = self.training(model, drawn, design)
            plain = design_based(training.values, design)
            cross_fitted = training.fit(averaged(training.cross_fits(folds)))
            naive = training.naive_fit()
            figures[..., replicate] = [_quantities(fit) for fit in (plain, cross_fitted, naive)]
        return self._campaigns(figures, n)

    def _all_at_once(self, model: str, cells: Ints, folds: Ints) -> Campaigns:
        z = self.population.table[cells, STOCK]
        x = self.population.table[cells, MAP]
        cross_fitted, naive = learned_covariates(model, x, z, self._area, folds)
        figures = _regress_on(cross_fitted, z)
        # The naive covariate has mean zero over the area, so the plain mean of what it leaves is
        # the naive estimate.
        figures[_NAIVE] = _regress_on(cross_fitted, z - naive)[layout.PLAIN]
        return self._campaigns(figures, z.shape[1])

    def _campaigns(self, figures: Floats, n: int) -> Campaigns:
        campaigns = Campaigns.from_figures(figures, n, self.population, self.strata, jackknife=True)
        return replace(campaigns, covariates=1, estimators=ESTIMATORS)

    @cached_property
    def farms(self) -> Ints:
        """Each cell's farm."""
        grid = self.population.grid
        if grid is None:
            raise InputError("The mixed model needs farms, and a table has no places for them.")
        extent = grid.places.max(axis=0) + 1
        east, north = (FARMS_ACROSS * grid.places / extent).astype(int).T
        return np.asarray(FARMS_ACROSS * north + east)

    @cached_property
    def _covariates(self) -> Floats:
        """The map, and any further covariates that the straight line has."""
        return np.delete(self.population.table, [STOCK, USELESS], axis=1)

    @cached_property
    def _area(self) -> Area:
        return self._stated_area(farms=None)

    @cached_property
    def _area_by_farm(self) -> Area:
        return self._stated_area(self.farms)

    def _stated_area(self, farms: Ints | None) -> Area:
        """The covariates in every cell, as the learner is told them: with the map's mean error."""
        rows = self._covariates.copy()
        rows[:, 0] += self.population.mean_error
        strata = np.zeros(len(rows), dtype=np.int64)
        if self.strata is not None:
            strata = self.strata.labels
        area = Area(rows, np.full(len(rows), 1 / len(rows)), strata, farms, is_sample=False)
        if self.population.covariates > 1:
            return area
        return _binned(area, farms)


def _binned(area: Area, farms: Ints | None) -> Area:
    """A single covariate's means in narrow bins of equal area, within each stratum and farm."""
    cell_count = len(area.weights)
    keys = area.strata
    if farms is not None:
        keys = area.strata * FARMS_ACROSS**2 + farms
    _, groups, sizes = np.unique(keys, return_inverse=True, return_counts=True)
    bins_per_group = max(_BINS // len(sizes), _FEWEST_BINS)

    order = np.lexsort((area.covariates[:, 0], groups))
    groups = groups[order]
    rank_in_group = np.arange(cell_count) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    bins = bins_per_group * groups + bins_per_group * rank_in_group // sizes[groups]
    _, first_in_bin, bins = np.unique(bins, return_index=True, return_inverse=True)

    means = group_means(area.covariates[order], bins, area.weights)
    first_cells = order[first_in_bin]
    if farms is not None:
        farms = farms[first_cells]
    shares = np.bincount(bins) / cell_count
    return Area(means, shares, area.strata[first_cells], farms, is_sample=False)


def _regress_on(covariate: Floats, values: Floats) -> Floats:
    """The engine's figures for samples [replicate, sample] that have been drawn already."""
    table = np.stack([values, covariate, covariate], axis=-1).reshape(-1, 3)
    rows_in_turn = np.arange(values.size, dtype=np.uint32).reshape(values.shape)
    return entry.estimate_simple(table, 0.0, rows_in_turn, jackknife=True)


def _quantities(fit: Fit) -> list[float]:
    """As the engine lays them out. The fit's one standard error stands for all three."""
    assert fit.jackknife is not None
    variance = fit.standard_error**2
    return [fit.mean, variance, variance, variance, fit.jackknife.variance, fit.jackknife.third]
