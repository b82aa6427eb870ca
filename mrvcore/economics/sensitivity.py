"""How the answer moves with the assumptions. Every point re-chooses the optimum n."""

from dataclasses import dataclass, replace

import numpy as np

from mrvcore import limits
from mrvcore.arrays import Floats
from mrvcore.economics.model import ESTIMATORS, Model, Outcome
from mrvcore.economics.planning import Plan
from mrvcore.economics.scenario import INPUTS, Scenario
from mrvcore.standards.rules import CO2E_PER_C, RULES

SWING = 0.2


def varied(scenario: Scenario, **values: float) -> Scenario:
    """The scenario with other values, each held within its allowed range."""
    held = {name: min(max(v, INPUTS[name].low), INPUTS[name].high) for name, v in values.items()}
    return replace(scenario, **held)  # type: ignore[arg-type]


def profit_curves(plan: Plan) -> dict[str, tuple[Floats, Floats]]:
    """Each estimator's profit over its allowed sample sizes."""
    optima = [option.optimum.n for option in plan.options.values()]
    top = min(max(3 * max(optima), 1.2 * plan.scenario.n, 200), limits.PLANNED_SAMPLE_SIZE)
    curves = {}
    for estimator in ESTIMATORS:
        model = Model(plan.scenario, estimator)
        if model.floor is not None:
            sizes = np.unique(np.geomspace(model.floor, top, 150).round())
            curves[estimator] = sizes, model.profit(sizes)
    return curves


def waterfall(plan: Plan) -> dict[str, float]:
    """From the value of the carbon stored to the profit, at the better optimum. Steps sum to it."""
    s, outcome = plan.scenario, plan.options[plan.best].optimum
    stored = s.area * s.change * CO2E_PER_C * s.price
    steps = {
        "Carbon stored": stored,
        "Deduction": -stored * outcome.deduction,
        "Buffer": -stored * (1 - outcome.deduction) * s.buffer,
        "Sampling": -outcome.sampling_cost,
    }
    extras = {"Fixed costs": s.fixed_costs, "The map": s.map_price * (plan.best == "regression")}
    return steps | {name: -cost for name, cost in extras.items() if cost}


def map_worth(scenario: Scenario, r2: float) -> float:
    """The most that a map of this r² is worth paying for. A project that loses is not started."""
    free_map = varied(scenario, map_price=0, **{scenario.map_input: r2})
    without, with_map = (Model(free_map, estimator).optimum.profit for estimator in ESTIMATORS)
    return max(with_map - max(without, 0), 0)


def tornado(plan: Plan) -> dict[str, tuple[float, float]]:
    """Profit with each input lower and higher by SWING, the most influential first."""
    s = plan.scenario
    names = ["area", "rate", "years", "price", "cost", "buffer", "variance", s.map_input]
    names += ["correlation", "lab_error", "fixed_costs", "map_price"]

    def profit(name: str, factor: float) -> float:
        return Model(varied(s, **{name: getattr(s, name) * factor}), plan.best).optimum.profit

    swings = {
        name: (profit(name, 1 - SWING), profit(name, 1 + SWING))
        for name in names
        if s.in_effect().get(name)
    }
    return dict(sorted(swings.items(), key=lambda item: -abs(item[1][1] - item[1][0])))


@dataclass(frozen=True, eq=False)
class Surface:
    prices: Floats
    areas: Floats
    profits: Floats  # [area, price]


def profit_surface(plan: Plan) -> Surface:
    """Profit around the scenario's price and area, under the better estimator."""
    s, ratio = plan.scenario, 2 ** (1 / 2)
    price_steps, area_steps = np.arange(-6, 5), np.arange(-14, 7)
    price = s.price or INPUTS["price"].default
    # Only the product of price and area matters, so equal ratios leave few distinct cells.
    steps = area_steps[:, None] + price_steps
    profits = {}
    for step in np.unique(steps):
        half = ratio ** (step / 2)
        point = varied(s, area=s.area * half, price=price * half)
        profits[step] = Model(point, plan.best).optimum.profit
    cells = np.array([[profits[step] for step in row] for row in steps])
    return Surface(price * ratio**price_steps, s.area * ratio**area_steps, cells)


def by_standard(scenario: Scenario) -> dict[str, dict[str, Outcome]]:
    """Each standard's optima, all at the scenario's buffer so that only the deduction differs."""
    variants = [replace(scenario, rule=rule) for rule in dict.fromkeys([*RULES, scenario.rule])]
    return {
        variant.standard.title: {name: Model(variant, name).optimum for name in ESTIMATORS}
        for variant in variants
    }


def map_savings(r2: float) -> dict[str, float]:
    """What a map takes off, as shares, for large n and a deduction proportional to the error.

    >>> [round(share, 2) for share in map_savings(0.3).values()]
    [0.3, 0.16, 0.11]
    """
    powers = {"Variance": 1, "Deduction": 1 / 2, "Optimum sample size": 1 / 3}
    return {name: 1 - (1 - r2) ** power for name, power in powers.items()}
