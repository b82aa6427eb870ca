"""One survey with every choice made, and what the standard says of it."""

from dataclasses import dataclass, replace
from functools import cached_property

from mrvcore.economics.cash import CashFlow, cash_flow, present_costs, present_value
from mrvcore.economics.designs import DESIGNS
from mrvcore.economics.model import Model, Outcome
from mrvcore.economics.scenario import Scenario
from mrvcore.standards.conditions import DESIGN_TOPICS, STRATA
from mrvcore.standards.survey import Finding, Survey, admitted

FIELD_WORK = "this is left to the field work"
_NUMBERS = ("two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")


@dataclass(frozen=True)
class Admission:
    admitted: bool | None  # None where the standard does not say
    why: str
    reason: str = ""  # the same in a few words, unless it is admitted


def admission(scenario: Scenario, sampling: str) -> Admission:
    """Whether the standard takes this design. Any controls that it demands are planned for."""
    design, rule = DESIGNS[sampling], scenario.standard
    strata = scenario.strata if design.stratified else 1
    survey = Survey(strata=strata, model_assisted=design.slopes > 0)
    findings = [f for f in rule.assess(survey) if f.condition.topic in DESIGN_TOPICS]
    verdict = admitted(findings)
    if verdict:
        return Admission(True, f"The design meets the known conditions of {rule.title}.")
    deciding = next(finding for finding in findings if finding.met is verdict)
    reason = "the standard is silent on regression"
    if deciding.condition.topic == STRATA:
        lack = "the standard demands strata" if strata == 1 else "too few strata"
        reason = "the conditions are not known" if verdict is None else lack
    return Admission(verdict, deciding.sentence, reason)


@dataclass(frozen=True)
class Proposal:
    model: Model  # its scenario has the chosen points and cores
    n: int  # per campaign
    control_n: int

    @property
    def sampling(self) -> str:
        return self.model.sampling

    @property
    def title(self) -> str:
        return self.model.title

    @property
    def strata(self) -> int:
        return self.model.strata

    @property
    def cores(self) -> int:
        return self.model.scenario.cores

    @property
    def revisits(self) -> bool:
        return self.model.scenario.paired

    @property
    def uses_map(self) -> bool:
        return self.model.design.uses_map

    @cached_property
    def outcome(self) -> Outcome:
        return self.model.outcome(self.n, self.control_n)

    @property
    def cost(self) -> float:
        """Of the first two campaigns, the map and the fixed costs."""
        return float(self.model.cost(self.n, self.control_n))

    @property
    def campaign_cost(self) -> float:
        return self.outcome.sampling_cost / 2

    @cached_property
    def npv(self) -> float:
        return float(present_value(self.model, self.outcome.credits, self.campaign_cost))

    @cached_property
    def cash_flow(self) -> CashFlow:
        return cash_flow(self.model, self.outcome)

    @property
    def admission(self) -> Admission:
        return admission(self.model.scenario, self.sampling)

    @property
    def findings(self) -> tuple[Finding, ...]:
        """The standard's conditions, if the change comes out as expected."""
        s, (se, df) = self.model.scenario, self.model.precision(self.n, self.control_n)
        survey = Survey(
            is_plan=True,
            strata=self.strata,
            fewest_in_stratum=min(self.n, self.control_n or self.n) // self.strata,
            has_controls=self.control_n > 0,
            controls_in_strata=True,
            years=s.years,
            model_assisted=self.model.design.slopes > 0,
            change=s.change,
            standard_error=float(se),
            df=float(df),
        )
        return tuple(
            replace(finding, fact=FIELD_WORK)
            if finding.met is None and finding.fact and finding.condition.topic not in DESIGN_TOPICS
            else finding
            for finding in s.standard.assess(survey)
        )

    @property
    def break_even_price(self) -> float | None:
        """The credit price at which this very survey has a present value of zero."""
        priced = replace(self.model, scenario=replace(self.model.scenario, price=1.0))
        costs = float(present_costs(self.model, self.campaign_cost))
        takings = replace(self, model=priced).npv + costs
        return costs / takings if takings > 0 else None

    @property
    def instruction(self) -> str:
        """What to do, as a sentence without its full stop."""
        design = self.model.design
        text = f"Revisit {self.n:,} points" if self.revisits else f"Draw {self.n:,} new points"
        text += "" if self.revisits else " each time"
        if self.strata > 1:
            count = _NUMBERS[self.strata - 2] if self.strata <= 10 else self.strata
            text += f" in {count} strata" + " cut from the map" * design.cuts_map
        text += f", and {self.control_n:,} on control sites" * (self.control_n > 0)
        text += f", mixing {self.cores} cores at each" * (self.cores > 1)
        if design.slopes:
            return f"{text}; use the map in the estimate"
        return text if design.cuts_map else f"{text}; skip the map"
