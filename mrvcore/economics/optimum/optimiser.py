"""The one optimiser: the sample sizes and cores that score best, for one design.

For any spend, precision is best with the controls in Neyman's ratio to n. So a grid first zooms in
along that line. A local search then tries whole numbers around its best point until none is better.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mrvcore import limits
from mrvcore.arrays import Floats
from mrvcore.economics.formula.cash_flow import present_costs, present_value
from mrvcore.economics.formula.contradictions import cores_vary_too_much
from mrvcore.economics.formula.model import PlanningModel
from mrvcore.economics.formula.proposal import Proposal

# What to maximise, from a model, one interval's credits and the cost of a campaign.
Objective = Callable[[PlanningModel, Floats, Floats], Floats]

_ZOOMS = 6
_GRID = np.linspace(0, 1, 11)
_MOST_MOVES = 30
# No step comes first, so that staying wins a tie.
_CORE_STEPS = np.array([0, -1, 1])
_SIZE_STEPS = np.array([0, -1, 1, -2, 2, -3, 3, -4, 4, -6, 6, -12, 12, -48, 48])
_PENALTY = 1e100  # beyond any score, so that keeping to the constraints counts before money does


class Bounds(NamedTuple):
    low: int
    high: int


class ContinuousOptimum(NamedTuple):
    """For each of a model's cases, with sizes that are not rounded."""

    n: Floats
    control_n: Floats
    score: Floats


@dataclass(frozen=True)
class Optimiser:
    """The constraints on a survey, beside the floors of its design and its standard."""

    n: int | None = None  # if it is fixed
    most_cores: int | None = None  # to try; None keeps the scenario's number
    budget: float | None = None
    objective: Objective = present_value

    def best(self, model: PlanningModel) -> Proposal | None:
        """The survey with the highest present value, or None if none keeps to the constraints."""
        peak = self.peak(model)
        if peak is None or peak.npv >= 0:
            return peak
        # While the deduction is 100 %, samples only cost, so the cheapest survey may lose less.
        cheapest = self.cheapest(model)
        if cheapest is not None and cheapest.npv > peak.npv:
            return cheapest
        return peak

    def cheapest(self, model: PlanningModel) -> Proposal | None:
        return replace(self, objective=_saving).peak(model)

    def peak(self, model: PlanningModel) -> Proposal | None:
        """The whole numbers that maximise the objective, or None if none is feasible."""
        if not self._fills_the_strata(model):
            return None
        core_bounds = self._core_bounds(model)
        core_counts = np.arange(core_bounds.low, core_bounds.high + 1, dtype=float)
        rough = self._zoom_along_line(model.over(cores=core_counts[:, np.newaxis]))
        best = np.argmax(rough.score)
        start = (int(core_counts[best]), round(rough.n[best]), round(rough.control_n[best]))

        (cores, n, control_n), score = self._climb(model, start, core_bounds)
        is_feasible = score >= -np.sqrt(_PENALTY)
        if not is_feasible:
            return None
        if cores != model.scenario.cores:
            model = replace(model, scenario=replace(model.scenario, cores=cores))
        return Proposal(model, n, control_n)

    def paying(self, model: PlanningModel) -> tuple[Floats, Floats]:
        """The best n and its value for each of the model's cases, which are rows, with its cores.

        Sizes are not rounded. The value is 0 where no survey is both feasible and pays.
        """
        if not self._fills_the_strata(model):
            return np.zeros(1), np.zeros(1)
        optimum = self._zoom_along_line(model)
        return optimum.n, np.maximum(optimum.score, 0)

    def _zoom_along_line(self, model: PlanningModel) -> ContinuousOptimum:
        """Search the line (n, control_n) = (level, level · ratio), on a log scale."""
        ratio = np.ones(1)
        if model.chooses_controls:
            ratio = model.control_ratio
        low, high = self._ends_of_line(model, ratio)
        for _ in range(_ZOOMS):
            level = np.exp(low + (high - low) * _GRID)
            n = np.clip(level, *self._n_bounds(model))
            control_n = np.clip(level * ratio, *self._control_bounds(model))
            scores = self._score(model, n, control_n)
            best = np.argmax(scores, axis=1)[:, np.newaxis]
            # The next grid runs between the best point's neighbours.
            step = (high - low) * _GRID[1]
            high = low + step * np.minimum(best + 1, len(_GRID) - 1)
            low = low + step * np.maximum(best - 1, 0)

        def at_best(values: Floats) -> Floats:
            return np.take_along_axis(np.broadcast_to(values, scores.shape), best, axis=1)[:, 0]

        return ContinuousOptimum(at_best(n), at_best(control_n), at_best(scores))

    def _ends_of_line(self, model: PlanningModel, ratio: Floats) -> tuple[Floats, Floats]:
        """The logs of the levels between which a free size still moves."""
        low: ArrayLike = self._n_bounds(model).low
        high: ArrayLike = self._n_bounds(model).high
        if model.chooses_controls:
            control_low = self._control_bounds(model).low / ratio
            control_high = self._control_bounds(model).high / ratio
            if self.n is None:
                low = np.minimum(low, control_low)
                high = np.maximum(high, control_high)
            else:
                low = control_low
                high = control_high
        return np.log(np.atleast_2d(low)), np.log(np.atleast_2d(high))

    def _climb(
        self, model: PlanningModel, start: tuple[int, int, int], core_bounds: Bounds
    ) -> tuple[tuple[int, int, int], float]:
        """Move (cores, n, control_n) to its best neighbour until it stays. Also give its score."""
        cores, n, control_n = start
        for _ in range(_MOST_MOVES):
            near_cores = _neighbours(cores, _CORE_STEPS, core_bounds)
            near_n = _neighbours(n, _SIZE_STEPS, self._n_bounds(model))
            near_controls = _neighbours(control_n, _SIZE_STEPS, self._control_bounds(model))
            tried_cores, tried_n, tried_controls = np.ix_(near_cores, near_n, near_controls)
            scores = self._score(model.over(cores=tried_cores), tried_n, tried_controls)
            i, j, k = np.unravel_index(np.argmax(scores), scores.shape)
            if i == j == k == 0:
                break
            cores = int(near_cores[i])
            n = int(near_n[j])
            control_n = int(near_controls[k])
        return (cores, n, control_n), float(scores.max())

    def _score(self, model: PlanningModel, n: ArrayLike, control_n: ArrayLike) -> Floats:
        """The objective. A survey that breaks a constraint gets a penalty for how far it does."""
        se, df = model.precision(n, control_n)
        campaign_cost = model.campaign_cost(n, control_n)
        breach = model.imprecision(se, df) - 1
        if self.budget is not None:
            overspent = 1 - self.budget / model.survey_cost(campaign_cost) - 1e-12
            breach = np.maximum(breach, overspent)
        value = self.objective(model, model.uncapped_credits(se, df), campaign_cost)
        return np.where(breach > 0, -_PENALTY * breach, value)

    def _fills_the_strata(self, model: PlanningModel) -> bool:
        """Whether the sizes that the user fixed leave each stratum enough samples."""
        n_is_too_small = self.n is not None and self.n < model.fewest
        return not (n_is_too_small or model.has_too_few_controls)

    def _n_bounds(self, model: PlanningModel) -> Bounds:
        if self.n is not None:
            return Bounds(self.n, self.n)
        return Bounds(model.fewest, limits.PLANNED_SAMPLE_SIZE)

    def _control_bounds(self, model: PlanningModel) -> Bounds:
        if model.chooses_controls:
            return Bounds(model.fewest_controls, limits.PLANNED_SAMPLE_SIZE)
        return Bounds(model.scenario.control_n, model.scenario.control_n)

    def _core_bounds(self, model: PlanningModel) -> Bounds:
        if self.most_cores is None:
            return Bounds(model.scenario.cores, model.scenario.cores)
        if cores_vary_too_much(model):
            return Bounds(1, 1)
        return Bounds(1, self.most_cores)


def _saving(model: PlanningModel, credits: Floats, campaign_cost: Floats) -> Floats:
    return -present_costs(model, campaign_cost)


def _neighbours(centre: int, steps: ArrayLike, bounds: Bounds) -> Floats:
    values = centre + np.asarray(steps, dtype=float)
    return np.asarray(values[(values >= bounds.low) & (values <= bounds.high)])
