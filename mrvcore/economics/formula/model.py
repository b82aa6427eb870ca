"""The planning formula: from a design and its sample sizes to a standard error and credits.

The formula takes a map to explain the same share between fields as within them, and the fields to
be of like size. With unequal fields, a few more are drawn twice than it expects.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats, Mask
from mrvcore.economics.assumptions.choices import PLANNED_DESIGNS, POINTS
from mrvcore.economics.assumptions.scenario import Scenario
from mrvcore.estimation.results import welch_df
from mrvcore.sampling.design import NAMED_DESIGNS, SurveyDesign, VarianceShares
from mrvcore.standards.conditions import half_width
from mrvcore.standards.ledger import CO2E_PER_C, Ledger, book

Numbers = float | Floats  # one number, or one for each case


class ProjectAndControls(NamedTuple):
    """A quantity in the project, and the same on its control sites."""

    project: Numbers
    controls: Numbers


class SampleSizes(NamedTuple):
    """In each campaign. Each may be an array."""

    n: ArrayLike
    control_n: ArrayLike = 0
    control_sites: ArrayLike = 0  # 0 for so many that the variance between them does not count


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
        points_per_field: The points in each drawn field, or None if the project gave no fields.
        control_sites: The number of control sites, or None if they are not counted.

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
    points_per_field: int | None = None
    control_sites: int | None = None


@dataclass(frozen=True)
class PlanningModel:
    """A scenario under one of PLANNED_DESIGNS, with the scenario's points and cores."""

    scenario: Scenario
    sampling: str
    adds_controls: bool = True  # where the standard demands them and the scenario has none
    # Arrays that stand in for some inputs, so that one pass works out many cases.
    cases: Mapping[str, Numbers] = field(default_factory=dict, hash=False)

    def over(self, **cases: Numbers) -> Self:
        """With other values, or arrays of them, for inputs that are read through `input`."""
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
        """All but the points in a field, which may differ between the cases."""
        scenario = self.scenario
        return replace(
            NAMED_DESIGNS[self.sampling].with_strata(scenario.strata),
            revisits=scenario.paired,
            cores=scenario.cores,
            fewest_in_stratum=scenario.standard.planned_in_stratum,
        )

    @cached_property
    def points_per_field(self) -> Numbers:
        """m. With no fields, each point is a cluster of its own."""
        if not self.scenario.fields:
            return 1
        return np.asarray(np.maximum(self.input("points_per_field"), 1))

    @property
    def title(self) -> str:
        return f"{POINTS[self.scenario.design]}: {PLANNED_DESIGNS[self.sampling].lower()}"

    @property
    def strata(self) -> int:
        return self.design.strata

    @cached_property
    def chooses_controls(self) -> bool:
        """Whether the number of control samples is the optimiser's to choose."""
        scenario = self.scenario
        if scenario.control_n:
            return False
        demanded = self.adds_controls and scenario.standard.needs_controls
        return demanded or scenario.control_sites > 0

    @property
    def has_controls(self) -> bool:
        return self.chooses_controls or self.scenario.control_n > 0

    @cached_property
    def chooses_sites(self) -> bool:
        return self.has_controls and self.scenario.fields > 0 and not self.scenario.control_sites

    @property
    def fewest(self) -> Numbers:
        """The smallest n that the design allows."""
        return self.design.fewest_to_plan * self.points_per_field

    @property
    def fewest_sites(self) -> int:
        return max(self.scenario.standard.fewest_control_sites, 2)

    @cached_property
    def fewest_controls(self) -> int:
        to_fill_the_strata = self.design.fewest_in_stratum * self.strata
        return max(to_fill_the_strata, self.fewest_sites, self.scenario.control_sites)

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

    @cached_property
    def between_variances(self) -> ProjectAndControls:
        """B, the part of a point's variance that it shares with its field or site.

        B = field_sd² · years       for revisited points, since the years are independent
          = field_share · point     for new points in newly drawn fields
        """
        scenario = self.scenario
        if not scenario.has_clusters:
            return ProjectAndControls(0, 0)
        if self.design.revisits:
            between = scenario.field_sd**2 * scenario.years
            return ProjectAndControls(between, between)
        point = self.point_variances
        share = scenario.field_share
        return ProjectAndControls(share * point.project, share * point.controls)

    @cached_property
    def within_variances(self) -> ProjectAndControls:
        """W = point - B. Inputs that would make it negative contradict each other."""
        point = self.point_variances
        between = self.between_variances
        project = np.maximum(point.project - between.project, 0)
        controls = np.maximum(point.controls - between.controls, 0)
        return ProjectAndControls(project, controls)

    def clusters(self, n: ArrayLike) -> Floats:
        """k = n / m, the draws of a field."""
        return np.asarray(np.asarray(n, dtype=float) / self.points_per_field)

    def sampling_variances(
        self, sizes: SampleSizes, between: ProjectAndControls, within: ProjectAndControls
    ) -> ProjectAndControls:
        """Of the two mean changes: (B / k + W / n) · f, and B / sites + W / control_n.

        f is the cost of fitting a slope. This is two-stage sampling with replacement, as in Potash
        and others (2025). With no fields and no sites, B is 0.
        """
        clusters = self.clusters(sizes.n)
        project = between.project / clusters + within.project / np.asarray(sizes.n)
        project = project * self.design.slope_inflation(clusters)
        if not np.any(sizes.control_n):
            return ProjectAndControls(project, 0)
        controls = within.controls / np.asarray(sizes.control_n)
        if np.any(sizes.control_sites):
            controls = controls + between.controls / np.asarray(sizes.control_sites)
        return ProjectAndControls(project, controls)

    def precision(self, sizes: SampleSizes) -> tuple[Floats, Floats]:
        """The standard error of the change, and its degrees of freedom.

        The project has k - H - p degrees of freedom. The controls have their sites less one, or
        control_n - H if the sites are not counted. New points double both, and
        Welch-Satterthwaite joins them.
        """
        variances = self.sampling_variances(sizes, self.between_variances, self.within_variances)
        independent_samples = 1 if self.design.revisits else 2
        project_df = independent_samples * self.design.degrees_of_freedom(self.clusters(sizes.n))
        if not np.any(sizes.control_n):
            return np.sqrt(variances.project), project_df

        control_df = np.subtract(sizes.control_n, self.strata)
        if np.any(sizes.control_sites):
            control_df = np.subtract(sizes.control_sites, 1)
        control_df = independent_samples * np.maximum(control_df, 1)
        df = welch_df(variances.project, project_df, variances.controls, control_df)
        return np.sqrt(variances.project + variances.controls), df

    def imprecision(self, se: Floats, df: Floats) -> Floats:
        """The 90 % half-width over the most that the standard allows a plan: up to 1 passes."""
        horizon = self.scenario.standard.precision_horizon
        if horizon is None:
            return np.zeros(se.shape)
        allowed = self.input("rate") * max(self.scenario.years, horizon)
        return np.asarray(half_width(se, df) / allowed)

    def is_precise_enough(self, sizes: SampleSizes) -> Mask:
        return self.imprecision(*self.precision(sizes)) <= 1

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

    def chance_of_a_new_field(self, n: ArrayLike) -> Numbers:
        """That a field is in none of k draws from N of like size: (1 - 1/N)^k."""
        fields = self.scenario.fields
        if not fields:
            return 0
        return np.asarray((1 - 1 / fields) ** self.clusters(n))

    def fields_entered(self, n: ArrayLike) -> Numbers:
        """The expected number of different fields among the draws: N (1 - (1 - 1/N)^k)."""
        return self.scenario.fields * (1 - self.chance_of_a_new_field(n))

    def campaign_cost(self, sizes: SampleSizes) -> Floats:
        project = np.asarray(sizes.n) * self.sample_costs.project
        controls = np.asarray(sizes.control_n) * self.sample_costs.controls
        entries = self.fields_entered(sizes.n) + np.asarray(sizes.control_sites)
        return np.asarray(project + controls + entries * self.scenario.field_cost)

    @property
    def map_cost(self) -> Numbers:
        if not self.design.uses_map:
            return 0.0
        return self.scenario.map_price + self.scenario.map_price_per_ha * self.input("area")

    def survey_cost(self, campaign_cost: ArrayLike) -> Floats:
        """What a budget must cover: two campaigns, the map and the fixed costs."""
        return np.asarray(2 * np.asarray(campaign_cost) + self.scenario.fixed_costs + self.map_cost)

    def cost(self, sizes: SampleSizes) -> Floats:
        return self.survey_cost(self.campaign_cost(sizes))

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

    def outcome(self, sizes: SampleSizes) -> Outcome:
        """For one whole number of each size."""
        se, df = self.precision(sizes)
        ledger = self.book(self.change, se, df)
        credits = ledger.issued.item()
        n, control_n, control_sites = np.array(sizes, dtype=int).tolist()
        points_per_field = None
        if self.scenario.fields:
            points_per_field = int(self.points_per_field)
        return Outcome(
            n=n,
            se=float(se),
            deduction=ledger.deduction.item(),
            credits=credits,
            sampling_cost=2 * float(self.campaign_cost(sizes)),
            profit=credits * self.scenario.price - float(self.cost(sizes)),
            control_n=control_n,
            points_per_field=points_per_field,
            control_sites=control_sites or None,
        )
