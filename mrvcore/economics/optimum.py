"""The sample sizes and cores with the highest present value, for one design.

For any spend, precision is best with the controls in Neyman's ratio to n. So a grid zooms in
along that line, and whole numbers are then tried around its best point until none does better.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from mrvcore import limits
from mrvcore.arrays import Floats
from mrvcore.economics.cash import present_value
from mrvcore.economics.model import Model
from mrvcore.economics.proposal import Proposal

_ZOOMS, _MOST_MOVES = 6, 30
_GRID = np.linspace(0, 1, 11)
_STEPS = np.array([0, *(sign * step for step in (1, 2, 3, 4, 6, 12, 48) for sign in (-1, 1))])
_PENALTY = 1e100  # beyond any present value, so that a breach counts before money does


@dataclass(frozen=True)
class Search:
    """What a survey must keep to, beside the floors of its design."""

    n: int | None = None
    cores: Sequence[int] = ()  # those to try; the scenario's unless given
    budget: float | None = None
    precise: bool = True  # it must pass the standard's precision test

    def best(self, model: Model) -> Proposal | None:
        """None if no survey of this design keeps to the limits."""
        peak = self._peak(model)
        if peak is None or peak.npv >= 0:
            return peak
        # While the deduction is 100 %, samples only cost: the cheapest survey may lose less.
        return max(peak, self.cheapest(model) or peak, key=lambda proposal: proposal.npv)

    def cheapest(self, model: Model) -> Proposal | None:
        unpaid = self._peak(replace(model, scenario=replace(model.scenario, price=0.0)))
        if unpaid is None:
            return None
        priced = replace(unpaid.model.scenario, price=model.scenario.price)
        return replace(unpaid, model=replace(model, scenario=priced))

    def paying(self, model: Model) -> tuple[Floats, Floats]:
        """The best n and its value for each row of a scenario's arrays, with its own cores.

        Sizes are not rounded. The value is 0 where no survey both keeps to the limits and pays.
        """
        if not self._has_room(model):
            return np.zeros(1), np.zeros(1)
        n, _, scores = self._along_line(model)
        return n, np.maximum(scores, 0)

    def _along_line(self, model: Model) -> tuple[Floats, Floats, Floats]:
        """The best n, controls and score for each row."""
        (n_low, n_high), (control_low, control_high) = self._bounds(model)
        ratio = model.control_ratio if model.chooses_controls else np.ones(1)
        ends = [(n_low, n_high)] * (n_low < n_high or not model.chooses_controls)
        ends += [(control_low / ratio, control_high / ratio)] * model.chooses_controls  # type: ignore[list-item]
        low = np.log(np.atleast_2d(np.minimum(ends[0][0], ends[-1][0])))
        high = np.log(np.atleast_2d(np.maximum(ends[0][1], ends[-1][1])))
        for _ in range(_ZOOMS):
            level = np.exp(low + (high - low) * _GRID)
            sizes = np.clip(level, n_low, n_high), np.clip(level * ratio, control_low, control_high)
            scores = self._score(model, *sizes)
            best, step = np.argmax(scores, axis=1)[:, None], (high - low) * _GRID[1]
            low, high = (low + step * np.clip(best + side, 0, len(_GRID) - 1) for side in (-1, 1))
        n, controls, score = (
            np.take_along_axis(np.broadcast_to(values, scores.shape), best, axis=1)[:, 0]
            for values in (*sizes, scores)
        )
        return n, controls, score

    def _peak(self, model: Model) -> Proposal | None:
        if not self._has_room(model):
            return None
        cores = np.array(self.cores or [model.scenario.cores])
        n, controls, scores = self._along_line(_with_cores(model, cores[:, None]))
        best = np.argmax(scores)
        point = [int(cores[best]), round(n[best]), round(controls[best])]
        bounds = [(cores.min(), cores.max()), *self._bounds(model)]
        for _ in range(_MOST_MOVES):
            around = [
                _near(centre, steps, *ends)
                for centre, steps, ends in zip(
                    point, (_STEPS[:3], _STEPS, _STEPS), bounds, strict=True
                )
            ]
            tried_cores, *sizes = np.ix_(*around)
            scores = self._score(_with_cores(model, tried_cores), *sizes)
            places = np.unravel_index(np.argmax(scores), scores.shape)
            point = [int(values[place]) for values, place in zip(around, places, strict=True)]
            if not any(places):
                break
        if scores.max() < -np.sqrt(_PENALTY):
            return None
        return Proposal(
            replace(model, scenario=replace(model.scenario, cores=point[0])), *point[1:]
        )

    def _has_room(self, model: Model) -> bool:
        """Whether the sizes that are given leave each stratum enough samples."""
        given = model.scenario.control_n
        thin_controls = model.strata > 1 and 0 < given < model.fewest_controls
        return not self.precise or not (thin_controls or (self.n or model.fewest) < model.fewest)

    def _bounds(self, model: Model) -> tuple[tuple[int, int], tuple[int, int]]:
        most, given = limits.PLANNED_SAMPLE_SIZE, model.scenario.control_n
        return (
            (self.n, self.n) if self.n else (model.fewest, most),
            (model.fewest_controls, most) if model.chooses_controls else (given, given),
        )

    def _score(self, model: Model, n: ArrayLike, control_n: ArrayLike) -> Floats:
        """The present value, or for a survey that breaks a limit, how far it does so."""
        se, df = model.precision(n, control_n)
        credits, campaign = model.uncapped_credits(se, df), model.campaign_cost(n, control_n)
        breach = model.imprecision(se, df) - 1 if self.precise else np.zeros(se.shape)
        if self.budget is not None:
            breach = np.maximum(breach, 1 - self.budget / model.cost(n, control_n) - 1e-12)
        return np.where(breach > 0, -_PENALTY * breach, present_value(model, credits, campaign))


def _with_cores(model: Model, cores: ArrayLike) -> Model:
    return replace(model, scenario=model.scenario.across(cores=cores))


def _near(centre: int, steps: ArrayLike, low: int, high: int) -> Floats:
    """The centre comes first, so that it wins a tie."""
    values = centre + np.asarray(steps, dtype=float)
    return np.asarray(values[(values >= low) & (values <= high)])
