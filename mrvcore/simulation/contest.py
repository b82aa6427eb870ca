"""Whether a learned model pays: each one against the straight line, on a kind of land."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.learning.cross_fitting import predicted
from mrvcore.simulation.campaigns import Campaigns
from mrvcore.simulation.diagnostics import Performance, Tally
from mrvcore.simulation.learned import Trial
from mrvcore.simulation.population import make_population
from mrvcore.simulation.replicates import Block

REPLICATES, CONFIDENCE, VARIANCE = 1000, 0.95, 900
FEWEST_COVERED = 0.935
WORTHWHILE = 0.9  # of the line's variance, at most


class Land(NamedTuple):
    title: str
    phrase: str
    shape: str
    r2: float = 0.3


LANDS = {
    "curve": Land("A curved relation", "Where stocks follow a curve in the map", "curve"),
    "straight": Land("A straight relation", "Where stocks rise evenly with the map", "gaussian"),
    "useless": Land("A useless map", "Where the map knows nothing", "gaussian", 0.0),
    "skew": Land("Skewed stocks", "Where a few stocks are very high", "skew"),
    "noise-growth": Land("Growing noise", "Where rich land is noisier", "noise-growth"),
    "hot-spots": Land("Rare hot spots", "Where the map misses hot spots", "hot-spots"),
}


class Entry(NamedTuple):
    """A model's results. The straight line is never cross-fitted, so its two are the same."""

    crossed: Performance
    naive: Performance

    @classmethod
    def of(cls, campaigns: Campaigns) -> "Entry":
        _, first, second = Tally.of(campaigns, ("jackknife",), CONFIDENCE, "t").performance(
            VARIANCE
        )
        return cls(first, second if second.estimator == "naive" else first)


class Contest(NamedTuple):
    """Every model meets the same campaigns."""

    land: str
    n: int
    seed: int

    @property
    def trial(self) -> Trial:
        return _trial(self.land, self.seed)

    @property
    def block(self) -> Block:
        return Block(self.seed, self.n, 0, REPLICATES)

    def run(self, model: str, start: int = 0, stop: int = REPLICATES) -> Campaigns:
        """Some of the campaigns, for a learner or "line"."""
        if model == "line":
            return self.block.run(self.trial.population)
        return self.trial.run([model], self.block, slice(start, stop))[model]

    def first_sample(self) -> tuple[Floats, Floats]:
        """The map values and stocks of the first campaign."""
        cells, population = self._first_cells(), self.trial.population
        return population.table[cells, 1], population.stock[cells]

    def curve(self, model: str, x: Floats) -> Floats:
        """What the model makes of that campaign; the mixed model, for an average farm."""
        if model == "line":
            return np.asarray(np.polyval(np.polyfit(*self.first_sample(), 1), x))
        training = self.trial.training(model, self._first_cells(), self.trial.design(self.n))
        points = training.points(x[:, None], np.zeros(len(x), np.int64), np.full(len(x), -1))
        unit = predicted(training.whole[0], training.recipe.features(points))
        return np.asarray(self.trial.population.mean + VARIANCE**0.5 * unit)

    def _first_cells(self) -> Any:
        return self.trial.cells(self.block)[0]


@lru_cache(maxsize=8)
def _trial(land: str, seed: int) -> Trial:
    return Trial(make_population(VARIANCE, LANDS[land].r2, shape=LANDS[land].shape, seed=seed))


def too_narrow(row: Performance) -> bool:
    """Beyond Monte Carlo doubt."""
    return row.coverage + 2 * row.coverage_mcse < FEWEST_COVERED


def best_learner(entries: Mapping[str, Entry]) -> tuple[str, bool]:
    """The learner that surely leaves the least variance, and whether it clearly beats the line."""
    ceilings = {
        name: entry.crossed.variance_ratio + 2 * entry.crossed.variance_ratio_mcse
        for name, entry in entries.items()
        if name != "line"
    }
    best = min(ceilings, key=ceilings.__getitem__)
    return best, ceilings[best] < WORTHWHILE * entries["line"].crossed.variance_ratio
