"""One survey with every choice made."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.economics.formula.admission import Admission, admission, planned_findings
from mrvcore.economics.formula.cash_flow import (
    CashFlow,
    calendar,
    cash_flow,
    present_costs,
    present_value,
)
from mrvcore.economics.formula.model import Outcome, PlanningModel, SampleSizes
from mrvcore.sampling.design import SurveyDesign
from mrvcore.standards.ledger import Ledger
from mrvcore.standards.survey import Finding
from mrvcore.wording import counted, in_words

_FEW_REPEATS = 0.85  # the share of the draws that are expected to give a new field


@dataclass(frozen=True)
class Proposal:
    """A survey with its design and sizes, and what it is worth. `advise` makes these.

    Attributes:
        model: The design, and the scenario with the chosen points and cores.
        n: The project's samples in each campaign.
        control_n: The samples on control sites in each campaign.
        control_sites: The sites on which those lie, or 0 if they are not counted.

    >>> from mrvcore.economics import Scenario, advise
    >>> survey = advise(Scenario(crediting_years=20)).recommendation
    >>> survey.revisits, survey.strata, survey.cash_flow.payback_year
    (True, 5, 5.0)
    """

    model: PlanningModel
    n: int
    control_n: int
    control_sites: int = 0

    @property
    def sizes(self) -> SampleSizes:
        return SampleSizes(self.n, self.control_n, self.control_sites)

    @property
    def design(self) -> SurveyDesign:
        return replace(self.model.design, points_per_field=self.points_per_field)

    @property
    def points_per_field(self) -> int | None:
        """None if the scenario has no fields."""
        return self.outcome.points_per_field

    @property
    def field_draws(self) -> int:
        """How many times a field is drawn. One may be drawn more than once."""
        return round(float(self.model.clusters(self.n)))

    @property
    def fields_entered(self) -> int:
        """The different fields that those draws are expected to give."""
        return round(float(self.model.fields_entered(self.n)))

    @cached_property
    def precision(self) -> tuple[Floats, Floats]:
        """The standard error of one interval's change, and its degrees of freedom."""
        return self.model.precision(self.sizes)

    @property
    def sampling(self) -> str:
        """The design's name, as `--sampling` takes it."""
        return self.model.sampling

    @property
    def title(self) -> str:
        return self.model.title

    @property
    def strata(self) -> int:
        return self.design.strata

    @property
    def cores(self) -> int:
        return self.design.cores

    @property
    def revisits(self) -> bool:
        return self.design.revisits

    @property
    def uses_map(self) -> bool:
        return self.design.uses_map

    @cached_property
    def outcome(self) -> Outcome:
        """Over one interval."""
        return self.model.outcome(self.sizes)

    @property
    def cost(self) -> float:
        """Of the first two campaigns, the map and the fixed costs."""
        return float(self.model.cost(self.sizes))

    @property
    def campaign_cost(self) -> float:
        return self.outcome.sampling_cost / 2

    @cached_property
    def npv(self) -> float:
        """The net present value over the crediting period, if each change is as expected."""
        return float(present_value(self.model, self.outcome.credits, self.campaign_cost))

    @cached_property
    def ledger(self) -> Ledger:
        """The credits of each period, if each change is as expected."""
        scenario = self.model.scenario
        se, df = self.precision
        return self.model.book(np.full(scenario.periods, scenario.change), se, df)

    @cached_property
    def cash_flow(self) -> CashFlow:
        return cash_flow(self.model, self.ledger, self.campaign_cost)

    @property
    def admission(self) -> Admission:
        return admission(self.model)

    @property
    def findings(self) -> tuple[Finding, ...]:
        """The standard's conditions, if the change comes out as expected."""
        return planned_findings(self.model, self.sizes)

    @property
    def break_even_price(self) -> float | None:
        """The credit price at which this very survey has a present value of zero."""
        scenario = self.model.scenario
        discounted_credits = float(self.ledger.sold @ calendar(scenario).sale_factors)
        kept_credits = discounted_credits * (1 - scenario.farmer_share)
        if kept_credits <= 0:
            return None
        return float(present_costs(self.model, self.campaign_cost)) / kept_credits

    @property
    def instruction(self) -> str:
        """What to do, as a sentence without its full stop."""
        if self.points_per_field is None:
            text = self._instruction_for_points()
        else:
            text = self._instruction_for_fields(self.points_per_field)
        if self.design.slopes:
            text += "; use the map in the estimate"
        if not self.uses_map:
            text += "; skip the map"
        return text

    def _instruction_for_points(self) -> str:
        text = f"Draw {self.n:,} new points each time"
        if self.revisits:
            text = f"Revisit {self.n:,} points"
        text += self._in_strata()
        if self.control_sites:
            text += f", and {self.control_n:,} on {self.control_sites:,} control sites"
        elif self.control_n:
            text += f", and {self.control_n:,} on control sites"
        if self.cores > 1:
            text += f", mixing {self.cores} cores at each"
        return text

    def _instruction_for_fields(self, points_per_field: int) -> str:
        text = self._visits(points_per_field)
        if self.cores > 1:
            text += f", of {self.cores} cores"
        if self.revisits:
            text += "; revisit the same points"
        else:
            text += "; draw afresh each time"
        if self.control_n:
            text += (
                f"; keep {self.control_sites:,} control sites with {self.control_n:,} points in all"
            )
        return text

    def _visits(self, points_per_field: int) -> str:
        fields = self.model.scenario.fields
        points = counted(points_per_field, "point")
        strata = self._in_strata()
        if fields == 1:
            return f"Take {self.n:,} points{strata} in your one field"
        if self.fields_entered >= _FEW_REPEATS * self.field_draws:
            return (
                f"Visit {self.field_draws:,} of your {fields:,} fields{strata} and take {points} "
                "in each"
            )
        visited = f"about {self.fields_entered:,}"
        if self.fields_entered == fields:
            visited = "all"
        return (
            f"Draw a field {self.field_draws:,} times{strata}, which visits {visited} of your "
            f"{fields:,}, and take {points} for each draw"
        )

    def _in_strata(self) -> str:
        if self.strata == 1:
            return ""
        text = f" in {in_words(self.strata)} strata"
        if self.design.cuts_map:
            text += " cut from the map"
        return text
