"""How often to re-measure: the best plan for each interval between campaigns."""

from dataclasses import dataclass, replace

from mrvcore.economics.assumptions.scenario import MOST_PERIODS, Scenario
from mrvcore.economics.formula.proposal import Proposal
from mrvcore.economics.optimum.alternatives import recommend

INTERVALS = (3.0, 5.0, 10.0)
COMMON_LIFE = 30.0  # it holds each of those a whole number of times


@dataclass(frozen=True)
class IntervalPlan:
    years: float  # between campaigns
    proposal: Proposal | None
    obstacle: str = ""  # why there is none


def compared_life(scenario: Scenario) -> float:
    """The years over which intervals are compared."""
    return scenario.crediting_years or COMMON_LIFE


def by_interval(scenario: Scenario) -> list[IntervalPlan]:
    """The recommendation if the project re-measured every 3, 5 or 10 years, or as it plans to."""
    return [_plan_for(scenario, years) for years in sorted({*INTERVALS, scenario.years})]


def _plan_for(scenario: Scenario, years: float) -> IntervalPlan:
    life = compared_life(scenario)
    longest = scenario.standard.longest_interval
    if longest and years > longest:
        return IntervalPlan(years, None, f"Not admitted: {longest:g} years at most")
    if not 1 <= life / years <= MOST_PERIODS:
        return IntervalPlan(years, None, "Does not fit the crediting period")
    proposal = recommend(replace(scenario, years=years, crediting_years=life))
    if proposal is None:
        return IntervalPlan(years, None, "No survey keeps to your limits")
    return IntervalPlan(years, proposal)
