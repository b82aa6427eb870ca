"""How the answer moves with the assumptions. Every point chooses its sample sizes afresh."""

from dataclasses import dataclass, replace

import numpy as np

from mrvcore import limits
from mrvcore.arrays import Floats
from mrvcore.economics.cash import present_value
from mrvcore.economics.choice import recommend, search_for
from mrvcore.economics.proposal import Proposal
from mrvcore.economics.scenario import INPUTS, MOST_PERIODS, Scenario
from mrvcore.standards.rules import RULES

SWING = 0.2
INTERVALS = (3.0, 5.0, 10.0)
COMMON_LIFE = 30.0  # it holds each of those a whole number of times


def resized(proposal: Proposal, **values: float) -> Proposal | None:
    """The same design under other inputs, each held within its allowed range."""
    held = {name: min(max(v, INPUTS[name].low), INPUTS[name].high) for name, v in values.items()}
    varied = replace(proposal.model.scenario, **held)  # type: ignore[arg-type]
    return search_for(varied).best(replace(proposal.model, scenario=varied))


def value_curve(proposal: Proposal) -> tuple[Floats, Floats]:
    """The present value over the sizes that the standard allows, whatever the budget."""
    model, n = proposal.model, proposal.n
    top = min(max(3 * n, 100), limits.PLANNED_SAMPLE_SIZE)
    sizes = np.unique(np.geomspace(min(model.floor or n, n), top, 150).round())
    credits = np.maximum(model.uncapped_credits(*model.precision(sizes)), 0)
    return sizes, present_value(model, credits, model.campaign_cost(sizes))


def tornado(proposal: Proposal) -> dict[str, tuple[float, float]]:
    """The value with each input lower and higher by SWING, or 0 if no survey then works."""
    s = proposal.model.scenario
    names = ["area", "rate", "price", "cost", "buffer", "variance", "lab_error", "fixed_costs"]
    names += ["discount", "verification_cost", "farmer_payment", "farmer_share"]
    names += ["correlation"] * proposal.revisits
    names += [s.map_input, "map_price", "map_price_per_ha"] * proposal.uses_map

    def value(name: str, factor: float) -> float:
        varied = resized(proposal, **{name: getattr(s, name) * factor})
        return varied.npv if varied else 0

    swings = {n: (value(n, 1 - SWING), value(n, 1 + SWING)) for n in names if getattr(s, n)}
    return dict(sorted(swings.items(), key=lambda item: -abs(item[1][1] - item[1][0])))


@dataclass(frozen=True, eq=False)
class Surface:
    prices: Floats
    areas: Floats
    values: Floats  # [area, price]; 0 where no survey pays


def value_surface(proposal: Proposal) -> Surface:
    """Around the scenario's price and area, with the proposal's design and cores."""
    s, ratio = proposal.model.scenario, 2 ** (1 / 2)
    prices = (s.price or INPUTS["price"].default) * ratio ** np.arange(-6, 5)
    areas = s.area * ratio ** np.arange(-14, 7)
    price, area = (grid.reshape(-1, 1) for grid in np.meshgrid(prices, areas))
    model = replace(proposal.model, scenario=s.across(price=price, area=area))
    return Surface(prices, areas, search_for(s).paying(model)[1].reshape(len(areas), -1))


def by_standard(scenario: Scenario) -> dict[str, Proposal | None]:
    """Each standard's recommendation. The others take their usual buffer, if they have one."""
    others = (
        replace(scenario, rule=name, buffer=rule.usual_buffer or scenario.buffer)
        for name, rule in RULES.items()
        if name != scenario.rule
    )
    variants = [scenario, *others]
    return {variant.standard.title: recommend(variant) for variant in variants}


@dataclass(frozen=True)
class Rhythm:
    years: float  # between campaigns
    proposal: Proposal | None
    obstacle: str = ""  # why there is none


def compared_life(scenario: Scenario) -> float:
    """The years over which intervals are compared."""
    return scenario.crediting_years or COMMON_LIFE


def by_interval(scenario: Scenario) -> list[Rhythm]:
    """The recommendation if the project re-measured every 3, 5 or 10 years, or as it plans to."""
    life, longest = compared_life(scenario), scenario.standard.longest_interval

    def rhythm(years: float) -> Rhythm:
        if longest and years > longest:
            return Rhythm(years, None, f"Not admitted: {longest:g} years at most")
        if not 1 <= life / years <= MOST_PERIODS:
            return Rhythm(years, None, "Does not fit the crediting period")
        proposal = recommend(replace(scenario, years=years, crediting_years=life))
        return Rhythm(years, proposal, "" if proposal else "No survey keeps to your limits")

    return [rhythm(years) for years in sorted({*INTERVALS, scenario.years})]


def map_savings(r2: float) -> dict[str, float]:
    """What a map takes off, as shares, for large n and a deduction proportional to the error.

    >>> [round(share, 2) for share in map_savings(0.3).values()]
    [0.3, 0.16, 0.11]
    """
    powers = {"Variance": 1, "Deduction": 1 / 2, "Optimum sample size": 1 / 3}
    return {name: 1 - (1 - r2) ** power for name, power in powers.items()}
