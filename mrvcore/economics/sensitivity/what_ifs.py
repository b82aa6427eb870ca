"""How the value moves with the assumptions. Every point chooses its sample sizes afresh."""

from dataclasses import dataclass, replace

import numpy as np

from mrvcore import limits
from mrvcore.arrays import Floats
from mrvcore.economics.assumptions.scenario import INPUTS, Scenario, with_inputs, within_bounds
from mrvcore.economics.formula.allocation import floor_on_n, sizes_for
from mrvcore.economics.formula.cash_flow import present_value
from mrvcore.economics.formula.proposal import Proposal
from mrvcore.economics.optimum.alternatives import optimiser_for, recommend
from mrvcore.economics.risk.simulated_projects import widest_first
from mrvcore.standards.rules import RULES

SWING = 0.2  # the share by which the tornado moves each input
_ALWAYS_SWUNG = (
    *("area", "rate", "price", "cost", "buffer", "variance", "lab_error", "fixed_costs"),
    *("discount", "verification_cost", "farmer_payment", "farmer_share"),
)


def resized(proposal: Proposal, name: str, value: float) -> Proposal | None:
    """The same design with another value for one input, held within that input's bounds."""
    varied = with_inputs(proposal.model.scenario, {name: within_bounds(name, value)})
    return optimiser_for(varied).best(replace(proposal.model, scenario=varied))


def value_curve(proposal: Proposal) -> tuple[Floats, Floats]:
    """The sizes that the standard allows and their present values, whatever the budget."""
    model = proposal.model
    smallest = min(floor_on_n(model) or proposal.n, proposal.n)
    largest = min(max(3 * proposal.n, 100), limits.PLANNED_SAMPLE_SIZE)
    n = np.unique(np.geomspace(smallest, largest, 150).round())
    sizes = sizes_for(model, n)
    credits = np.maximum(model.uncapped_credits(*model.precision(sizes)), 0)
    return n, present_value(model, credits, model.campaign_cost(sizes))


def tornado(proposal: Proposal) -> dict[str, tuple[float, float]]:
    """The value with each input lower and higher by SWING, or 0 if no survey then works."""
    scenario = proposal.model.scenario
    names = list(_ALWAYS_SWUNG)
    if proposal.revisits:
        names.append("correlation")
    if scenario.has_clusters:
        names += ["field_cost", "field_sd" if proposal.revisits else "field_share"]
    if proposal.uses_map:
        names += [scenario.map_input, "map_price", "map_price_per_ha"]

    def value(name: str, factor: float) -> float:
        varied = resized(proposal, name, getattr(scenario, name) * factor)
        if varied is None:
            return 0
        return varied.npv

    entered = [name for name in names if getattr(scenario, name)]
    return widest_first(
        {name: (value(name, 1 - SWING), value(name, 1 + SWING)) for name in entered}
    )


@dataclass(frozen=True, eq=False)
class ValueSurface:
    prices: Floats
    areas: Floats
    values: Floats  # a row for each area and a column for each price; 0 where no survey pays


def value_surface(proposal: Proposal) -> ValueSurface:
    """Around the scenario's price and area, with the proposal's design and cores."""
    scenario = proposal.model.scenario
    step = 2 ** (1 / 2)
    prices = (scenario.price or INPUTS["price"].default) * step ** np.arange(-6, 5)
    areas = scenario.area * step ** np.arange(-14, 7)
    price_grid, area_grid = np.meshgrid(prices, areas)
    model = proposal.model.over(price=price_grid.reshape(-1, 1), area=area_grid.reshape(-1, 1))
    _, values = optimiser_for(scenario).paying(model)
    return ValueSurface(prices, areas, values.reshape(len(areas), -1))


def by_standard(scenario: Scenario) -> dict[str, Proposal | None]:
    """Each standard's recommendation. The others take their usual buffer, if they have one."""
    plans = {scenario.standard.title: recommend(scenario)}
    for name, rule in RULES.items():
        if name != scenario.rule:
            buffer = rule.usual_buffer or scenario.buffer
            plans[rule.title] = recommend(replace(scenario, rule=name, buffer=buffer))
    return plans


def map_savings(r2: float) -> dict[str, float]:
    """What a map takes off, as shares, for large n and a deduction proportional to the error.

    The variance falls to 1 - r², the deduction with its square root, and the optimum sample size
    with its cube root.

    >>> [round(share, 2) for share in map_savings(0.3).values()]
    [0.3, 0.16, 0.11]
    """
    powers = {"Variance": 1, "Deduction": 1 / 2, "Optimum sample size": 1 / 3}
    return {name: 1 - (1 - r2) ** power for name, power in powers.items()}
