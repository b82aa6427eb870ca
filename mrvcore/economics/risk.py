"""What the formula leaves out: doubt about the inputs, and the luck of the draw.

Each simulated project keeps the survey as planned. It draws its true inputs, then each campaign's
error and each interval's reported standard error from the design's sampling distributions.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats, Mask
from mrvcore.economics.cash import calendar, present_costs
from mrvcore.economics.doubt import draw_truths, ranges
from mrvcore.economics.proposal import Proposal
from mrvcore.standards.conditions import half_width
from mrvcore.standards.ledger import book

PROJECTS = 10_000
LIKELY = (0.05, 0.95)  # the quantiles of every range
LUCK = "luck"
DOUBTS = {
    LUCK: "The luck of the draw",
    "rate": "The sequestration rate",
    "price": "The credit price",
    "variance": "The variance of the stock",
    "r2": "The map's r²",
    "correlation": "The correlation between visits",
}


@dataclass(frozen=True, eq=False)
class Risk:
    values: Floats  # the net present value of each project
    takings: Floats  # the likely range of all that is sold by each sale, after the farmers' share
    chance_of_imprecision: float | None  # of failing the precision test at least once, if any
    imprecise_share: float  # of the intervals, which fail it
    chance_of_over_crediting: float  # in one interval: after the deduction, before the buffer

    @property
    def likely_range(self) -> tuple[float, float]:
        low, high = np.quantile(self.values, LIKELY)
        return float(low), float(high)

    @property
    def mean(self) -> float:
        return float(self.values.mean())

    @property
    def median(self) -> float:
        """Unlike the mean, it does not reward a noisy survey for its lucky overestimates."""
        return float(np.median(self.values))

    @property
    def chance_of_loss(self) -> float:
        return float(np.mean(self.values < 0))


@lru_cache(maxsize=32)
def simulate_risk(proposal: Proposal, *, projects: int = PROJECTS, seed: int = 1) -> Risk:
    truths = draw_truths(proposal.model.scenario, projects, np.random.default_rng([seed, 0]))
    return _simulated(proposal, truths, projects, seed)


@lru_cache(maxsize=16)
def swings(proposal: Proposal, *, seed: int = 1) -> dict[str, tuple[float, float]]:
    """What each doubt does alone, the largest first.

    For an input, the median value at its low and its high end. For LUCK, the likely range when
    every input is as planned.
    """
    spans = {LUCK: _simulated(proposal, {}, PROJECTS, seed).likely_range}
    for name, ends in ranges(proposal.model.scenario).items():
        low, high = (_simulated(proposal, {name: end}, PROJECTS, seed).median for end in ends)
        spans[name] = low, high
    return dict(sorted(spans.items(), key=lambda item: -abs(item[1][1] - item[1][0])))


def _simulated(
    proposal: Proposal, truths: Mapping[str, ArrayLike], projects: int, seed: int
) -> Risk:
    s = proposal.model.scenario.across(**truths)
    rng = np.random.default_rng([seed, 1])
    se, df = replace(proposal.model, scenario=s).precision(proposal.n, proposal.control_n)
    # A campaign ends one interval and starts the next, so its error enters both.
    errors = rng.standard_normal((projects, s.periods + 1)) * se / np.sqrt(2)
    measured = s.change + np.diff(errors)
    reported = se * np.sqrt(rng.chisquare(df, measured.shape) / df)

    failed: Mask = np.zeros(measured.shape, dtype=bool)
    if horizon := s.standard.precision_horizon:
        failed = half_width(reported, df) > measured * max(horizon / s.years, 1)
    ledger = book(s.standard, measured, reported, df, area=s.area, buffer=s.buffer)
    deduction = ledger.deduction
    sold = ledger.issued.copy()
    sold[:, -1] -= ledger.bought_back
    takings = sold * s.price * (1 - s.farmer_share)
    costs = present_costs(proposal.model, proposal.campaign_cost)
    return Risk(
        values=takings @ calendar(s).sale_factors - costs,
        takings=np.quantile(takings.cumsum(axis=1), LIKELY, axis=0),
        chance_of_imprecision=float(failed.any(axis=1).mean()) if horizon else None,
        imprecise_share=float(failed.mean()),
        chance_of_over_crediting=float(
            np.mean(measured * (1 - deduction) > np.maximum(s.change, 0))
        ),
    )
