"""The planning formula: from a design and its sample sizes to a standard error and credits."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from mrvcore import limits
from mrvcore.arrays import Floats, Mask
from mrvcore.economics.assumptions.choices import PLANNED_DESIGNS, POINTS
from mrvcore.economics.assumptions.scenario import Scenario
from mrvcore.economics.formula.smallest_n import smallest_n
from mrvcore.estimation.results import welch_df
from mrvcore.sampling.design import NAMED_DESIGNS, SurveyDesign, VarianceShares
from mrvcore.standards.conditions import half_width
from mrvcore.standards.ledger import CO2E_PER_C, Ledger, book

Numbers = float | Floats  # one number, or one for each case


class ProjectAndControls(NamedTuple):
    """A quantity in the project, and the same on its control sites."""

    project: Numbers
    controls: Numbers


@dataclass(frozen=True)
class Outcome:
    """What one sample size brings over one interval, if the change comes out as expected.

    Attributes:
        n: The project's samples in each campaign.
        se: The standard error of the change, in t C/ha.
        deduction: The share of the change that the standard takes off for that error.
        credits: What is issued after the deduction and the buffer, in t CO2e.
        sampling_cost: The cost of two campaigns.
        profit: Sales less sampling, the map and the fixed costs. It is not discounted, and comes
            before verification and the farmers.
        control_n: The samples on control sites in each campaign.

    >>> from mrvcore.economics import Scenario, plan
    >>> outcome = plan(Scenario(n=400)).hte.at_n
    >>> round(outcome.se, 2), round(outcome.deduction, 2), outcome.sampling_cost
    (1.58, 0.34, 80000.0)
    """

    n: int
    se: float
    deduction: float
    credits: float
    sampling_cost: float
    profit: float
    control_n: int = 0


@dataclass(frozen=True)
class PlanningModel:
    """A scenario under one of PLANNED_DESIGNS, with the scenario's points and cores.

    Sample sizes may be arrays. Where `control_n` is left out, it is the scenario's, or else the
    number that goes best with n.
    """

    scenario: Scenario
    sampling: str
    adds_controls: bool = True  # where the standard demands them and the scenario has none
    # Arrays that stand in for some inputs, so that one pass works out many cases.
    cases: Mapping[str, Numbers] = field(default_factory=dict, hash=False)

    def over(self, **cases: Numbers) -> Self:
        """With many values of the area, rate, price, variance, r², correlation or cores."""
        return replace(self, cases={**self.cases, **cases})

    def input(self, name: str) -> Numbers:
        """The value of an input that `over` may vary."""
        if name in self.cases:
            return self.cases[name]
        value: float = getattr(self.scenario, name)
        return value

    # The design and its limits

    @cached_property
    def design(self) -> SurveyDesign:
        scenario = self.scenario
        return replace(
            NAMED_DESIGNS[self.sampling].with_strata(scenario.strata),
            revisits=scenario.paired,
            cores=scenario.cores,
            fewest_in_stratum=scenario.standard.planned_in_stratum,
        )

    @property
    def title(self) -> str:
        return f"{POINTS[self.scenario.design]}: {PLANNED_DESIGNS[self.sampling].lower()}"

    @property
    def strata(self) -> int:
        return self.design.strata

    @cached_property
    def chooses_controls(self) -> bool:
        if not self.adds_controls or self.scenario.control_n:
            return False
        return self.scenario.standard.needs_controls

    @property
    def fewest(self) -> int:
        return self.design.fewest_to_plan

    @cached_property
    def fewest_controls(self) -> int:
        to_fill_the_strata = self.design.fewest_in_stratum * self.strata
        return max(to_fill_the_strata, self.scenario.standard.fewest_control_sites)

    @property
    def has_too_few_controls(self) -> bool:
        """Whether the user gave control samples, but too few to fill the strata."""
        return self.strata > 1 and 0 < self.scenario.control_n < self.fewest_controls

    # The variance

    @property
    def change(self) -> Numbers:
        """Over one interval, net of the baseline, in t C/ha."""
        return self.input("rate") * self.scenario.years

    @cached_property
    def shares(self) -> VarianceShares:
        """Revisiting a point cancels all that strata or a map of the stock know about it."""
        scenario = self.scenario
        strata_r2 = 0.0
        if self.strata > 1 and not self.design.revisits:
            strata_r2 = scenario.strata_r2
        return VarianceShares(strata_r2, self.input(scenario.map_input), scenario.overlap)

    @cached_property
    def residual_variances(self) -> ProjectAndControls:
        """What the design leaves of the variance of one core at one visit.

            residual = variance · (1 - q),   and · (1 - correlation) for revisited points

        Control sites never use the map, so their q is what the strata alone explain.
        """
        variance = self.input("variance")
        project: Numbers = variance * (1 - self.design.explained_share(self.shares))
        controls: Numbers = variance * (1 - np.asarray(self.shares.strata_r2))
        if self.scenario.control_variance is not None:
            controls = self.scenario.control_variance
        if self.design.revisits:
            not_shared_by_visits = 1 - self.input("correlation")
            project = project * not_shared_by_visits
            controls = controls * not_shared_by_visits
        return ProjectAndControls(project, controls)

    @cached_property
    def point_variances(self) -> ProjectAndControls:
        """The variance of the change that one pair of composites of k cores measures.

            point = 2 (residual - min(core_sd², residual) (1 - 1/k) + lab_error²)

        A composite averages away only the variance between cores a few metres apart.
        """

        def of_a_pair(residual: Numbers) -> Floats:
            between_cores = np.minimum(self.scenario.core_sd**2, residual)
            averaged_away = between_cores * (1 - 1 / self.input("cores"))
            return np.asarray(2 * (residual - averaged_away + self.scenario.lab_error**2))

        residual = self.residual_variances
        return ProjectAndControls(of_a_pair(residual.project), of_a_pair(residual.controls))

    def precision(self, n: ArrayLike, control_n: ArrayLike | None = None) -> tuple[Floats, Floats]:
        """The standard error of the change, and its degrees of freedom.

            SE² = point · f / n  +  the controls' point / control_n

        f is the cost of fitting a slope. The project has n - H - p degrees of freedom and the
        controls control_n - H, each twice that for new points. Welch-Satterthwaite joins them.
        """
        size = np.asarray(n, dtype=float)
        controls = self.controls(n, control_n)
        independent_samples = 1 if self.design.revisits else 2

        project_variance = self.point_variances.project / size * self.design.slope_inflation(size)
        project_df = independent_samples * self.design.degrees_of_freedom(size)
        if not controls.any():
            return np.sqrt(project_variance), project_df

        control_variance = self.point_variances.controls / controls
        control_df = independent_samples * np.maximum(controls - self.strata, 1)
        df = welch_df(project_variance, project_df, control_variance, control_df)
        return np.sqrt(project_variance + control_variance), df

    def imprecision(self, se: Floats, df: Floats) -> Floats:
        """The 90 % half-width over the most that the standard allows a plan: up to 1 passes."""
        horizon = self.scenario.standard.precision_horizon
        if horizon is None:
            return np.zeros(se.shape)
        allowed = self.input("rate") * max(self.scenario.years, horizon)
        return np.asarray(half_width(se, df) / allowed)

    def is_precise_enough(self, n: ArrayLike) -> Mask:
        return self.imprecision(*self.precision(n)) <= 1

    @cached_property
    def floor(self) -> int | None:
        """The smallest allowed n, or None if no n is precise enough."""
        return smallest_n(self.is_precise_enough, self.fewest)

    # The costs

    @cached_property
    def sample_costs(self) -> ProjectAndControls:
        """cost + (k - 1) · core_cost, for a composite of k cores."""
        scenario = self.scenario
        further_cores = (self.input("cores") - 1) * scenario.core_cost
        control_cost = scenario.control_cost
        if control_cost is None:
            control_cost = scenario.cost
        return ProjectAndControls(scenario.cost + further_cores, control_cost + further_cores)

    @cached_property
    def control_ratio(self) -> Floats:
        """The control samples for each project sample that buy the most precision for the money.

            control_n / n = √(the controls' variance · cost / (variance · the controls' cost))

        This is Neyman's optimum allocation with unequal costs (Cochran 1977, section 5.5).
        """
        variances = self.point_variances
        costs = self.sample_costs
        for_controls = variances.controls * costs.project
        for_project = variances.project * np.maximum(costs.controls, 1e-12)
        return np.asarray(np.clip(np.sqrt(for_controls / for_project), 1e-7, 1e7))

    def controls(self, n: ArrayLike, control_n: ArrayLike | None = None) -> Floats:
        """The control samples that go with n."""
        if control_n is not None:
            return np.asarray(control_n, dtype=float)
        if not self.chooses_controls:
            return np.asarray(self.scenario.control_n, dtype=float)
        optimum = np.rint(self.control_ratio * np.asarray(n))
        return np.asarray(np.clip(optimum, self.fewest_controls, limits.PLANNED_SAMPLE_SIZE))

    def campaign_cost(self, n: ArrayLike, control_n: ArrayLike | None = None) -> Floats:
        project = np.asarray(n) * self.sample_costs.project
        controls = self.controls(n, control_n) * self.sample_costs.controls
        return np.asarray(project + controls)

    @property
    def map_cost(self) -> Numbers:
        if not self.design.uses_map:
            return 0.0
        return self.scenario.map_price + self.scenario.map_price_per_ha * self.input("area")

    def survey_cost(self, campaign_cost: ArrayLike) -> Floats:
        """What a budget must cover: two campaigns, the map and the fixed costs."""
        return np.asarray(2 * np.asarray(campaign_cost) + self.scenario.fixed_costs + self.map_cost)

    def cost(self, n: ArrayLike, control_n: ArrayLike | None = None) -> Floats:
        return self.survey_cost(self.campaign_cost(n, control_n))

    # The credits

    def book(self, changes: ArrayLike, se: ArrayLike, df: ArrayLike) -> Ledger:
        """The ledger of periods with these changes, whether they are expected or simulated."""
        scenario = self.scenario
        return book(
            scenario.standard, changes, se, df, area=scenario.area, buffer=scenario.withheld
        )

    def uncapped_credits(self, se: Floats, df: Floats) -> Floats:
        """One interval's credits if a deduction could pass 100 %, and make them negative.

        Unlike the ledger's, which are flat at zero, these tell the optimiser which way to go.
        """
        deduction = self.scenario.standard.uncapped(se / self.change, df)
        kept = (1 - deduction) * (1 - self.scenario.withheld)
        return np.asarray(self.input("area") * self.change * CO2E_PER_C * kept)

    def outcome(self, n: int, control_n: int | None = None) -> Outcome:
        se, df = self.precision(n, control_n)
        ledger = self.book(self.change, se, df)
        credits = ledger.issued.item()
        return Outcome(
            n=n,
            se=float(se),
            deduction=ledger.deduction.item(),
            credits=credits,
            sampling_cost=2 * float(self.campaign_cost(n, control_n)),
            profit=credits * self.scenario.price - float(self.cost(n, control_n)),
            control_n=int(self.controls(n, control_n)),
        )
