"""What the formula leaves out: sampling error, and uncertainty about the inputs.

Each simulated project keeps the survey as planned. It draws its true inputs, then what each period
measures and reports. The ledger books those periods as it would book real ones.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.caching import cached
from mrvcore.economics.assumptions.scenario import Scenario
from mrvcore.economics.formula.cash_flow import calendar, present_costs
from mrvcore.economics.formula.model import Numbers, PlanningModel, ProjectAndControls, SampleSizes
from mrvcore.economics.formula.proposal import Proposal
from mrvcore.economics.risk.input_uncertainty import draw_inputs, ranges
from mrvcore.standards.conditions import half_width
from mrvcore.standards.ledger import CO2E_PER_C

PROJECTS = 10_000
LIKELY = (0.05, 0.95)  # the quantiles of every range
LUCK = "luck"  # the name of sampling error, among the names of the uncertain inputs


@dataclass(frozen=True, eq=False)
class Risk:
    values: Floats  # the net present value of each project
    takings: Floats  # the likely range of all that is sold by each sale, after the farmers' share
    # That some period's half-width is above what the standard asks of a plan. It costs no credits.
    chance_of_imprecision: float | None
    chance_of_over_crediting: float  # in one period: after the deduction, before the buffer

    @property
    def likely_range(self) -> tuple[float, float]:
        low, high = np.quantile(self.values, LIKELY)
        return float(low), float(high)

    @property
    def mean(self) -> float:
        return float(self.values.mean())

    @property
    def median(self) -> float:
        """Unlike the mean, it does not reward a noisy survey for its lucky overestimates."""
        return float(np.median(self.values))

    @property
    def chance_of_loss(self) -> float:
        return float(np.mean(self.values < 0))


@cached(32)
def simulate_risk(proposal: Proposal, *, projects: int = PROJECTS, seed: int = 1) -> Risk:
    rng = np.random.default_rng([seed, 0])
    true_inputs = draw_inputs(proposal.model.scenario, projects, rng)
    return _simulate(proposal, true_inputs, projects, seed)


@cached(16)
def swings(proposal: Proposal, *, seed: int = 1) -> dict[str, tuple[float, float]]:
    """What each source of uncertainty does alone to the value, the largest first.

    For an input, the median value at its low and its high end. For LUCK, the likely range when
    every input is as planned.
    """
    spans = {LUCK: _simulate(proposal, {}, PROJECTS, seed).likely_range}
    for name, (low, high) in ranges(proposal.model.scenario).items():
        at_low = _simulate(proposal, {name: low}, PROJECTS, seed)
        at_high = _simulate(proposal, {name: high}, PROJECTS, seed)
        spans[name] = (at_low.median, at_high.median)
    return widest_first(spans)


def most_carbon_is_worth(scenario: Scenario) -> float:
    """area · rate · life · 44/12 · price, at the top of any ranges and before all costs."""
    highest = {"rate": scenario.rate, "price": scenario.price}
    for name, (_, high) in ranges(scenario).items():
        highest[name] = high
    return scenario.area * highest["rate"] * scenario.life * CO2E_PER_C * highest["price"]


def widest_first(spans: Mapping[str, tuple[float, float]]) -> dict[str, tuple[float, float]]:
    names = sorted(spans, key=lambda name: -abs(spans[name][1] - spans[name][0]))
    return {name: spans[name] for name in names}


def _simulate(
    proposal: Proposal, true_inputs: Mapping[str, Numbers], projects: int, seed: int
) -> Risk:
    """Arrays have a row for each project and a column for each period.

    measured change = true change + the later campaign's error - the earlier one's
                      + what the sampled fields and sites happened to gain in the period
    reported SE     = SE · √(χ²(df) / df)
    """
    model = proposal.model.over(**true_inputs)
    scenario = model.scenario
    rng = np.random.default_rng([seed, 1])
    se, df = model.precision(proposal.sizes)

    # A campaign ends one period and starts the next, so its error enters both.
    period_variance = _variance_that_no_campaign_undoes(model, proposal.sizes)
    campaign_sd = np.sqrt(np.maximum(se**2 - period_variance, 0) / 2)
    campaign_errors = rng.standard_normal((projects, scenario.periods + 1)) * campaign_sd
    measured = model.change + np.diff(campaign_errors)
    reported_se = se * np.sqrt(rng.chisquare(df, measured.shape) / df)
    if scenario.has_clusters:
        measured += rng.standard_normal(measured.shape) * np.sqrt(period_variance)

    ledger = model.book(measured, reported_se, df)
    takings = ledger.sold * model.input("price") * (1 - scenario.farmer_share)
    costs = present_costs(proposal.model, proposal.campaign_cost)
    is_over_credited = measured * (1 - ledger.deduction) > np.maximum(model.change, 0)
    return Risk(
        values=takings @ calendar(scenario).sale_factors - costs,
        takings=np.quantile(takings.cumsum(axis=1), LIKELY, axis=0),
        chance_of_imprecision=_chance_of_imprecision(proposal, measured, reported_se, df),
        chance_of_over_crediting=float(is_over_credited.mean()),
    )


def _variance_that_no_campaign_undoes(model: PlanningModel, sizes: SampleSizes) -> Numbers:
    """Revisited fields and sites truly gain more or less than the rest, anew in each period."""
    if not model.design.revisits:
        return 0
    none_within = ProjectAndControls(0, 0)
    variances = model.sampling_variances(sizes, model.between_variances, none_within)
    return variances.project + variances.controls


def _chance_of_imprecision(
    proposal: Proposal, measured: Floats, reported_se: Floats, df: Floats
) -> float | None:
    """None under a standard that has no precision test."""
    scenario = proposal.model.scenario
    horizon = scenario.standard.precision_horizon
    if horizon is None:
        return None
    allowed = measured * max(horizon / scenario.years, 1)
    is_imprecise = half_width(reported_se, df) > allowed
    return float(is_imprecise.any(axis=1).mean())
