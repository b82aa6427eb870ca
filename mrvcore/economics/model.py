"""The planning formula: from a design and its sample sizes to a standard error and credits."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from mrvcore import limits
from mrvcore.arrays import Floats, Mask
from mrvcore.economics.designs import DESIGNS, FEWEST_IN_STRATUM, POINTS, Knowledge, Sampling
from mrvcore.economics.scenario import Scenario
from mrvcore.economics.search import first_n
from mrvcore.estimation.results import welch_df
from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION
from mrvcore.standards.conditions import half_width
from mrvcore.standards.ledger import CO2E_PER_C, book


@dataclass(frozen=True)
class Outcome:
    """What one sample size brings over one interval, if the change comes out as expected."""

    n: int  # per campaign
    se: float  # of the change, in t C/ha
    deduction: float  # a share
    credits: float  # t CO2e
    sampling_cost: float
    profit: float  # undiscounted, and before verification and the farmers
    control_n: int = 0


@dataclass(frozen=True)
class Model:
    """A scenario under one sampling design, with the scenario's points and cores.

    Sizes may be arrays, and so may the scenario's inputs. Where `control_n` is left out, it is
    the scenario's, or else the number that goes best with n.
    """

    scenario: Scenario
    sampling: str
    adds_controls: bool = True  # where the standard demands them and the scenario has none

    @property
    def design(self) -> Sampling:
        return DESIGNS[self.sampling]

    @property
    def title(self) -> str:
        return f"{POINTS[self.scenario.design]}: {self.design.title.lower()}"

    @property
    def strata(self) -> int:
        return self.scenario.strata if self.design.stratified else 1

    @property
    def chooses_controls(self) -> bool:
        s = self.scenario
        return self.adds_controls and not s.control_n and s.standard.needs_controls

    @property
    def fewest_controls(self) -> int:
        return FEWEST_IN_STRATUM * self.strata

    @property
    def fewest(self) -> int:
        return max(FEWEST_IN_STRATUM * self.strata, MINIMUM_FOR_REGRESSION * self.design.slopes)

    @cached_property
    def knowledge(self) -> Knowledge:
        """Revisiting a point cancels all that strata or a map of the stock know about it."""
        s = self.scenario
        strata_r2 = s.strata_r2 if self.strata > 1 and not s.paired else 0
        return Knowledge(self.strata, strata_r2, getattr(s, s.map_input), s.overlap)

    @cached_property
    def point_variances(self) -> tuple[Floats, Floats]:
        """Of the change that one pair of samples measures: in the project, and on the controls."""
        s = self.scenario
        project = s.variance * (1 - np.asarray(self.design.explains(self.knowledge)))
        control = s.control_variance
        if control is None:
            control = s.variance * (1 - self.knowledge.strata_r2)
        return self._measured(project), self._measured(control)

    def _measured(self, unexplained: ArrayLike) -> Floats:
        s = self.scenario
        left = np.asarray(unexplained) * (1 - s.correlation if s.paired else 1)
        averaged_away = np.minimum(s.core_sd**2, left) * (1 - 1 / s.cores)
        return np.asarray(2 * (left - averaged_away + s.lab_error**2))

    @cached_property
    def sample_costs(self) -> tuple[float, float]:
        """In the project, and on the controls."""
        s = self.scenario
        further = (s.cores - 1) * s.core_cost
        return s.cost + further, (s.cost if s.control_cost is None else s.control_cost) + further

    @cached_property
    def control_ratio(self) -> Floats:
        """Control samples for each of the project's that buy the most precision (Neyman)."""
        (project, control), (cost, control_cost) = self.point_variances, self.sample_costs
        squared = control * cost / (project * np.maximum(control_cost, 1e-12))
        return np.asarray(np.clip(np.sqrt(squared), 1e-7, 1e7))

    def controls(self, n: ArrayLike, control_n: ArrayLike | None = None) -> Floats:
        if control_n is None and self.chooses_controls:
            wanted = np.rint(self.control_ratio * np.asarray(n))
            return np.asarray(np.clip(wanted, self.fewest_controls, limits.PLANNED_SAMPLE_SIZE))
        return np.asarray(self.scenario.control_n if control_n is None else control_n, dtype=float)

    def precision(self, n: ArrayLike, control_n: ArrayLike | None = None) -> tuple[Floats, Floats]:
        """The standard error of the change, and its degrees of freedom."""
        size, controls = np.asarray(n, dtype=float), self.controls(n, control_n)
        campaigns = 1 if self.scenario.paired else 2
        project, control = self.point_variances
        df = size - self.strata - self.design.slopes
        variance = project / size * (df / (df - 1) if self.design.slopes else 1)
        if not controls.any():
            return np.sqrt(variance), campaigns * df
        control_df = campaigns * np.maximum(controls - self.strata, 1)
        df = welch_df(variance, campaigns * df, control / controls, control_df)
        return np.sqrt(variance + control / controls), df

    def campaign_cost(self, n: ArrayLike, control_n: ArrayLike | None = None) -> Floats:
        cost, control_cost = self.sample_costs
        return np.asarray(np.asarray(n) * cost + self.controls(n, control_n) * control_cost)

    @property
    def map_cost(self) -> float:
        return self.scenario.map_cost * self.design.uses_map

    def cost(self, n: ArrayLike, control_n: ArrayLike | None = None) -> Floats:
        """What a budget must cover: two campaigns, the map and the fixed costs."""
        return 2 * self.campaign_cost(n, control_n) + self.scenario.fixed_costs + self.map_cost

    def uncapped_credits(self, se: Floats, df: Floats) -> Floats:
        """Credits if a deduction could pass 100 %. They are concave in n, which searches need."""
        s = self.scenario
        kept = (1 - s.standard.uncapped(se / s.change, df)) * (1 - s.buffer)
        return np.asarray(s.area * s.change * CO2E_PER_C * kept)

    def imprecision(self, se: Floats, df: Floats) -> Floats:
        """The half-width over the most that the standard allows: up to 1 passes."""
        s, horizon = self.scenario, self.scenario.standard.precision_horizon
        if horizon is None:
            return np.zeros(se.shape)
        return half_width(se, df) / (s.rate * max(s.years, horizon))

    def eligible(self, n: ArrayLike) -> Mask:
        return self.imprecision(*self.precision(n)) <= 1

    @cached_property
    def floor(self) -> int | None:
        """The smallest allowed n, or None if no n is precise enough."""
        return first_n(self.eligible, self.fewest)

    def outcome(self, n: int, control_n: int | None = None) -> Outcome:
        s, (se, df) = self.scenario, self.precision(n, control_n)
        ledger = book(s.standard, s.change, se, df, area=s.area, buffer=s.buffer)
        deduction = ledger.deduction.item()
        issued = ledger.issued.item()
        sampling = 2 * float(self.campaign_cost(n, control_n))
        profit = issued * s.price - float(self.cost(n, control_n))
        controls = int(self.controls(n, control_n))
        return Outcome(n, float(se), deduction, issued, sampling, profit, controls)
