"""Whether a learned model pays: each one against the straight line, on a kind of land."""

from collections.abc import Mapping
from typing import NamedTuple, Self

import numpy as np

from mrvcore.arrays import Floats, Ints
from mrvcore.caching import cached
from mrvcore.learning.cross_fitting import UNSAMPLED_PART
from mrvcore.simulation.campaigns.blocks import Block
from mrvcore.simulation.campaigns.learned import LearnerTrial
from mrvcore.simulation.campaigns.results import Campaigns
from mrvcore.simulation.populations.population import MAP, Population
from mrvcore.simulation.populations.synthetic import make_population
from mrvcore.simulation.studies.performance import Performance
from mrvcore.simulation.studies.tally import Tally

REPLICATES = 1000
CONFIDENCE = 0.95
VARIANCE = 900
FEWEST_COVERED = 0.935
WORTHWHILE = 0.9  # a learner pays if it leaves less than this share of the line's variance


class LandKind(NamedTuple):
    title: str
    phrase: str
    shape: str
    r2: float = 0.3


LANDS = {
    "curve": LandKind("A curved relation", "Where stocks follow a curve in the map", "curve"),
    "straight": LandKind(
        "A straight relation", "Where stocks rise evenly with the map", "gaussian"
    ),
    "useless": LandKind("A useless map", "Where the map knows nothing", "gaussian", 0.0),
    "skew": LandKind("Skewed stocks", "Where a few stocks are very high", "skew"),
    "noise-growth": LandKind("Growing noise", "Where rich land is noisier", "noise-growth"),
    "hot-spots": LandKind("Rare hot spots", "Where the map misses hot spots", "hot-spots"),
}


class LearnerResult(NamedTuple):
    """How a model fared when cross-fitted, and when judged on its own training points."""

    crossed: Performance
    naive: Performance

    @classmethod
    def of(cls, campaigns: Campaigns) -> Self:
        tally = Tally.of(campaigns, ("jackknife",), CONFIDENCE, "t")
        rows = {row.estimator: row for row in tally.performance(VARIANCE)}
        if "learned" in rows:
            return cls(rows["learned"], rows["naive"])
        return cls(rows["SRE-corr"], rows["SRE-corr"])  # the line is never cross-fitted


class LearnerComparison(NamedTuple):
    """Every model meets the same campaigns. A model is a learner's name, or "line"."""

    land: str
    n: int
    seed: int

    @property
    def trial(self) -> LearnerTrial:
        return _trial(self.land, self.seed)

    @property
    def population(self) -> Population:
        return self.trial.population

    @property
    def block(self) -> Block:
        return Block(self.seed, self.n, index=0, size=REPLICATES)

    def run(self, model: str, start: int = 0, stop: int = REPLICATES) -> Campaigns:
        """A learner's campaigns from `start` up to `stop`, or all of the line's."""
        if model == "line":
            return self.block.run(self.population)
        return self.trial.run(model, self.block, slice(start, stop))

    def first_sample(self) -> tuple[Floats, Floats]:
        """The map values and stocks of the first campaign."""
        cells = self._first_cells()
        return self.population.table[cells, MAP], self.population.stock[cells]

    def curve(self, model: str, x: Floats) -> Floats:
        """The stocks that the model predicts from that campaign, for an average farm."""
        if model == "line":
            mapped, stocks = self.first_sample()
            return np.asarray(np.polyval(np.polyfit(mapped, stocks, deg=1), x))
        training = self.trial.training(model, self._first_cells(), self.trial.weighed(self.n))
        strata = np.zeros(len(x), np.int64)
        standardised = training.predict(x[:, None], strata, np.full(len(x), UNSAMPLED_PART))
        return np.asarray(self.population.mean + VARIANCE**0.5 * standardised)

    def _first_cells(self) -> Ints:
        return np.asarray(self.block.cells(self.population)[0])


@cached(8)
def _trial(land: str, seed: int) -> LearnerTrial:
    kind = LANDS[land]
    return LearnerTrial(make_population(VARIANCE, kind.r2, shape=kind.shape, seed=seed))


def too_narrow(row: Performance) -> bool:
    """Whether coverage falls short by more than two Monte Carlo errors."""
    return row.coverage + 2 * row.coverage_mcse < FEWEST_COVERED


def best_learner(results: Mapping[str, LearnerResult]) -> tuple[str, bool]:
    """The learner that surely leaves the least variance, and whether it clearly beats the line."""
    upper_bounds = {
        model: result.crossed.variance_ratio + 2 * result.crossed.variance_ratio_mcse
        for model, result in results.items()
        if model != "line"
    }
    best = min(upper_bounds, key=upper_bounds.__getitem__)
    beats_line = upper_bounds[best] < WORTHWHILE * results["line"].crossed.variance_ratio
    return best, beats_line
