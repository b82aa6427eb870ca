"""The planning formula: from a sample size to a standard error, credits and profit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats, Mask
from mrvcore.economics.scenario import Scenario
from mrvcore.economics.search import best_n, first_n
from mrvcore.estimation.results import welch_df
from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION, t_quantile, variance_ratio
from mrvcore.standards.rules import credits

ESTIMATORS = ("hte", "regression")


@dataclass(frozen=True)
class Outcome:
    """What one sample size brings, if the change comes out as expected."""

    n: int  # per campaign
    se: float  # of the change, in t C/ha
    deduction: float  # a share
    credits: float  # t CO2e
    sampling_cost: float
    profit: float


@dataclass(frozen=True)
class Model:
    """A scenario under one estimator. Methods take one n or an array of them."""

    scenario: Scenario
    estimator: str

    @property
    def uses_map(self) -> bool:
        return self.estimator == "regression"

    @property
    def fewest(self) -> int:
        return MINIMUM_FOR_REGRESSION if self.uses_map else 3

    def point_variance(self, stock_variance: float) -> float:
        """The variance of the change that one pair of samples measures."""
        s = self.scenario
        return 2 * (stock_variance * (1 - s.correlation if s.paired else 1) + s.lab_error**2)

    @property
    def r2(self) -> float:
        """The share of that variance which the map explains, once lab error has diluted it."""
        s = self.scenario
        lab_share = 2 * s.lab_error**2 / self.point_variance(s.variance)
        return float(getattr(s, s.map_input) * (1 - lab_share))

    @property
    def control_variance(self) -> float:
        s = self.scenario
        return self.point_variance(s.variance if s.control_variance is None else s.control_variance)

    def precision(self, n: ArrayLike) -> tuple[Floats, Floats]:
        """The standard error of the change, and its degrees of freedom."""
        s, size = self.scenario, np.asarray(n, dtype=float)
        campaigns = 1 if s.paired else 2
        factor = variance_ratio(self.r2, size) if self.uses_map else 1
        variance = self.point_variance(s.variance) * factor / size
        df = campaigns * (size - 1 - self.uses_map)
        if not s.control_n:
            return np.sqrt(variance), df
        control, control_df = self.control_variance / s.control_n, campaigns * (s.control_n - 1)
        return np.sqrt(variance + control), welch_df(variance, df, control, control_df)

    def sampling_cost(self, n: ArrayLike) -> Floats:
        s = self.scenario
        control = s.control_n * (s.cost if s.control_cost is None else s.control_cost)
        return np.asarray(2 * (np.asarray(n, dtype=float) * s.cost + control))

    def cost(self, n: ArrayLike) -> Floats:
        s = self.scenario
        return self.sampling_cost(n) + s.fixed_costs + s.map_price * self.uses_map

    def uncapped_credits(self, n: ArrayLike) -> Floats:
        """Credits if a deduction could pass 100 %. They are concave in n, which searches need."""
        s, (se, df) = self.scenario, self.precision(n)
        return credits(s.area, s.change, s.standard.uncapped(se / s.change, df), s.buffer)

    def profit(self, n: ArrayLike) -> Floats:
        return np.maximum(self.uncapped_credits(n), 0) * self.scenario.price - self.cost(n)

    def eligible(self, n: ArrayLike) -> Mask:
        """Whether the standard's own demand on precision is met."""
        s, (se, df) = self.scenario, self.precision(n)
        if s.standard.eligibility_years is None:
            return np.ones(se.shape, dtype=bool)
        return t_quantile(0.95, df) * se <= s.rate * max(s.years, s.standard.eligibility_years)

    @cached_property
    def floor(self) -> int | None:
        """The smallest allowed n, or None if no n is precise enough."""
        return first_n(self.eligible, self.fewest)

    def outcome(self, n: int) -> Outcome:
        s, (se, df) = self.scenario, self.precision(n)
        deduction = float(s.standard.deduction(s.change, se, df))
        issued = float(credits(s.area, s.change, deduction, s.buffer))
        sampling, profit = float(self.sampling_cost(n)), float(self.profit(n))
        return Outcome(n, float(se), deduction, issued, sampling, profit)

    @cached_property
    def optimum(self) -> Outcome:
        """The allowed n with the highest profit. If none is allowed, nothing is credited."""
        if self.floor is None:
            n, (se, _) = self.fewest, self.precision(self.fewest)
            return Outcome(n, float(se), 1, 0, float(self.sampling_cost(n)), -float(self.cost(n)))
        price = self.scenario.price
        peak = best_n(lambda n: self.uncapped_credits(n) * price - self.cost(n), self.floor)
        # While the deduction is 100 %, every sample only costs: the floor is the other candidate.
        return max(self.outcome(self.floor), self.outcome(peak), key=lambda o: o.profit)
