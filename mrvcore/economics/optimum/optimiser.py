"""The one optimiser: the sample sizes, cores and points in a field that score best, for one design.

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
from mrvcore.economics.formula import allocation
from mrvcore.economics.formula.cash_flow import present_costs, present_value
from mrvcore.economics.formula.contradictions import cores_vary_too_much
from mrvcore.economics.formula.model import Numbers, PlanningModel, SampleSizes
from mrvcore.economics.formula.proposal import Proposal

# What to maximise, from a model, one interval's credits and the cost of a campaign.
Objective = Callable[[PlanningModel, Floats, Floats], Floats]

# The numbers of points in a field that are tried. Between the larger ones the value is flat.
POINTS_PER_FIELD = np.array([*range(1, 13), 14, 16, 18, 20, 25, 30, 40, 50, 60, 80, 100])
_ZOOMS = 6
_GRID = np.linspace(0, 1, 11)
_MOST_MOVES = 30
_PENALTY = 1e100  # beyond any score, so that keeping to the constraints counts before money does


class Bounds(NamedTuple):
    low: Numbers
    high: Numbers


class WholeNumbers(NamedTuple):
    """A place in the local search."""

    cores: int
    clusters: int  # draws of a field, or points where there are no fields
    control_n: int
    control_sites: int


# The steps that each of those may take. No step comes first, so that staying wins a tie.
_SIZE_STEPS = (0, -1, 1, -2, 2, -3, 3, -4, 4, -6, 6, -12, 12, -48, 48)
_STEPS = ((0, -1, 1), _SIZE_STEPS, _SIZE_STEPS, (0,))
_STEPS_WITH_SITES = (
    (0, -1, 1),
    (0, -1, 1, -3, 3),
    (0, -1, 1, -3, 3, -8, 8, -20, 20),
    (0, -1, 1, -3, 3),
)


class ContinuousOptimum(NamedTuple):
    """For each of a model's cases, with sizes that are not rounded."""

    n: Floats
    control_n: Floats
    control_sites: Floats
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
        field_sizes = self._points_per_field_to_try(model)
        if not field_sizes.size or model.has_too_few_controls:
            return None
        cores, field_sizes = np.broadcast_arrays(
            self._cores_to_try(model, field_sizes), field_sizes
        )
        rough = self._zoom_along_line(model.over(cores=cores, points_per_field=field_sizes))

        best = np.argmax(rough.score)
        m = field_sizes[best].item()
        if model.scenario.fields:
            model = model.over(points_per_field=m)
        start = (
            cores[best].item(),
            rough.n[best] / m,
            rough.control_n[best],
            rough.control_sites[best],
        )
        place, score = self._climb(model, WholeNumbers(*map(round, start)))

        is_feasible = score >= -np.sqrt(_PENALTY)
        if not is_feasible:
            return None
        if place.cores != model.scenario.cores:
            model = replace(model, scenario=replace(model.scenario, cores=place.cores))
        sites = min(place.control_sites, place.control_n)
        return Proposal(model, place.clusters * m, place.control_n, sites)

    def paying(self, model: PlanningModel) -> tuple[Floats, Floats]:
        """The best n and its value for each of the model's cases, which are rows.

        The cores and the points in a field stay the model's, and sizes are not rounded. The value
        is 0 where no survey is both feasible and pays.
        """
        n_is_too_small = self.n is not None and self.n < model.fewest
        if n_is_too_small or model.has_too_few_controls:
            return np.zeros(1), np.zeros(1)
        optimum = self._zoom_along_line(model)
        return optimum.n, np.maximum(optimum.score, 0)

    # The cases that the grid tries, each a row

    def _points_per_field_to_try(self, model: PlanningModel) -> Floats:
        """A fixed n must make whole fields, and enough of them for the strata."""
        scenario = model.scenario
        sizes = POINTS_PER_FIELD
        if not scenario.fields:
            sizes = np.array([1])
        elif scenario.points_per_field:
            sizes = np.array([scenario.points_per_field])
        if self.n is not None:
            sizes = sizes[(self.n % sizes == 0) & (self.n / sizes >= model.design.fewest_to_plan)]
        return sizes[:, np.newaxis]

    def _cores_to_try(self, model: PlanningModel, field_sizes: Floats) -> Floats:
        """Every number; or beside several sizes of a field, the thriftiest for each."""
        low, high = map(int, self._core_bounds(model))
        if len(field_sizes) > 1 and low < high:
            return allocation.thriftiest_cores(model.over(points_per_field=field_sizes), high)
        return np.arange(low, high + 1, dtype=np.float64)[:, np.newaxis]

    # The grid

    def _zoom_along_line(self, model: PlanningModel) -> ContinuousOptimum:
        """Search the line (n, control_n) = (level, level · ratio), on a log scale."""
        n_bounds = self._n_bounds(model)
        low, high = self._ends_of_line(model)
        for _ in range(_ZOOMS):
            level = np.exp(low + (high - low) * _GRID)
            n = np.clip(level, *n_bounds)
            sizes = allocation.with_controls(model, n, level * allocation.control_ratio(model, n))
            scores = self._score(model, sizes)
            best = np.argmax(scores, axis=1)[:, np.newaxis]
            # The next grid runs between the best point's neighbours.
            step = (high - low) * _GRID[1]
            high = low + step * np.minimum(best + 1, len(_GRID) - 1)
            low = low + step * np.maximum(best - 1, 0)

        def at_best(values: ArrayLike) -> Floats:
            return np.take_along_axis(np.broadcast_to(values, scores.shape), best, axis=1)[:, 0]

        return ContinuousOptimum(*map(at_best, (*sizes, scores)))

    def _ends_of_line(self, model: PlanningModel) -> tuple[Floats, Floats]:
        """The logs of the levels between which a free size still moves."""
        n_bounds = self._n_bounds(model)
        ratio = allocation.control_ratio(model, n_bounds.low)
        spans = []
        if model.chooses_controls:
            spans.append(Bounds(model.fewest_controls / ratio, limits.PLANNED_SAMPLE_SIZE / ratio))
        if model.chooses_sites:
            sites_per_level = ratio / allocation.best_points_per_site(model)
            sites = self._site_bounds(model)
            spans.append(Bounds(sites.low / sites_per_level, sites.high / sites_per_level))
        if self.n is None or not spans:
            spans.append(n_bounds)

        low, high = spans[0]
        for span in spans[1:]:
            low = np.minimum(low, span.low)
            high = np.maximum(high, span.high)
        return np.log(np.atleast_2d(low)), np.log(np.atleast_2d(high))

    # The local search

    def _climb(self, model: PlanningModel, place: WholeNumbers) -> tuple[WholeNumbers, float]:
        """Move to the best neighbour until none is better. Also give the last score."""
        m = model.points_per_field
        n_bounds = self._n_bounds(model)
        cluster_bounds = Bounds(n_bounds.low / m, np.ceil(n_bounds.high / m))
        control_bounds = self._control_bounds(model)
        bounds = (
            self._core_bounds(model),
            cluster_bounds,
            control_bounds,
            self._site_bounds(model),
        )
        steps = _STEPS_WITH_SITES if model.chooses_sites else _STEPS

        for _ in range(_MOST_MOVES):
            nearby = list(map(_neighbours, place, steps, bounds))
            cores, clusters, control_n, sites = np.ix_(*nearby)
            sizes = SampleSizes(clusters * m, control_n, np.minimum(sites, control_n))
            scores = self._score(model.over(cores=cores), sizes)
            best = np.unravel_index(np.argmax(scores), scores.shape)
            if not any(best):
                break
            place = WholeNumbers(*(int(axis[at]) for axis, at in zip(nearby, best, strict=True)))
        return place, float(scores.max())

    def _score(self, model: PlanningModel, sizes: SampleSizes) -> Floats:
        """The objective. A survey that breaks a constraint gets a penalty for how far it does."""
        se, df = model.precision(sizes)
        campaign_cost = model.campaign_cost(sizes)
        breach = model.imprecision(se, df) - 1
        if self.budget is not None:
            overspent = 1 - self.budget / model.survey_cost(campaign_cost) - 1e-12
            breach = np.maximum(breach, overspent)
        value = self.objective(model, model.uncapped_credits(se, df), campaign_cost)
        return np.where(breach > 0, -_PENALTY * breach, value)

    # The bounds

    def _n_bounds(self, model: PlanningModel) -> Bounds:
        if self.n is not None:
            return Bounds(self.n, self.n)
        return Bounds(model.fewest, limits.PLANNED_SAMPLE_SIZE)

    def _control_bounds(self, model: PlanningModel) -> Bounds:
        if model.chooses_controls:
            return Bounds(model.fewest_controls, limits.PLANNED_SAMPLE_SIZE)
        return Bounds(model.scenario.control_n, model.scenario.control_n)

    def _site_bounds(self, model: PlanningModel) -> Bounds:
        if model.chooses_sites:
            most = self._control_bounds(model).high
            return Bounds(np.minimum(model.fewest_sites, most), most)
        return Bounds(model.scenario.control_sites, model.scenario.control_sites)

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
