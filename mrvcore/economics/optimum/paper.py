"""A simple random sample with the map and without it, as in the paper, over one interval.

For a deduction of k · SE / change, the best n is close to

    n = (V k S / (4 · cost))^(2/3)    V = area · 44/12 · price · (1 - buffer)    S² = n · SE²
"""

from dataclasses import dataclass, replace

from mrvcore.economics.assumptions.scenario import Scenario
from mrvcore.economics.formula.allocation import floor_on_n, sizes_for
from mrvcore.economics.formula.cash_flow import one_interval
from mrvcore.economics.formula.model import Outcome, PlanningModel
from mrvcore.economics.optimum import solving
from mrvcore.economics.optimum.optimiser import Optimiser

ESTIMATORS = {"hte": "simple", "regression": "regression"}  # and the design of each


@dataclass(frozen=True)
class Option:
    """One estimator's figures in a `Plan`. None means that no sample size gets there.

    Attributes:
        at_n: The outcome at the scenario's own n.
        optimum: The outcome at the economically optimum number of samples.
        smallest_n: The fewest samples that the estimator and the standard allow.
        n_for_power: The fewest allowed samples that detect the change with the scenario's power.
        detectable_change: The minimum detectable change at the scenario's n, in t C/ha.
        years_to_detect: The years until that much is stored.
        break_even_price: The lowest credit price at which some n pays.
        break_even_area: The smallest area on which some n pays, in ha.

    >>> from mrvcore.economics import Scenario, plan
    >>> option = plan(Scenario()).regression
    >>> option.smallest_n, option.optimum.n
    (121, 698)
    """

    at_n: Outcome
    optimum: Outcome
    smallest_n: int | None
    n_for_power: int | None
    detectable_change: float
    years_to_detect: float
    break_even_price: float | None
    break_even_area: float | None


def simple_model(scenario: Scenario, estimator: str) -> PlanningModel:
    """One interval, single cores, points drawn one by one, and only the controls that are given."""
    simple = replace(one_interval(scenario), cores=1, points_per_field=1)
    return PlanningModel(simple, ESTIMATORS[estimator], adds_controls=False)


def option_of(model: PlanningModel) -> Option:
    detectable = solving.detectable_change(model, model.scenario.n)
    floor = floor_on_n(model)
    return Option(
        at_n=model.outcome(sizes_for(model, model.scenario.n)),
        optimum=_optimum(model, floor),
        smallest_n=floor,
        n_for_power=solving.n_for_power(model),
        detectable_change=detectable,
        years_to_detect=detectable / model.scenario.rate,
        break_even_price=solving.break_even_price(model),
        break_even_area=solving.break_even_area(model),
    )


def _optimum(model: PlanningModel, floor: int | None) -> Outcome:
    """The allowed n with the highest profit. If none is allowed, nothing is credited."""
    if floor is None:
        fewest = sizes_for(model, model.fewest)
        cost = float(model.cost(fewest))
        return replace(model.outcome(fewest), deduction=1, credits=0, profit=-cost)
    best = Optimiser().best(model)
    if best is None:
        return model.outcome(sizes_for(model, floor))
    return best.outcome


def n_for_targets(scenario: Scenario, *, margin: float | None) -> dict[str, dict[str, int | None]]:
    """For each estimator, the n that reaches the margin and the n that the budget buys."""
    sizes: dict[str, dict[str, int | None]] = {}
    for estimator in ESTIMATORS:
        model = simple_model(scenario, estimator)
        sizes[estimator] = {}
        if margin is not None:
            sizes[estimator]["margin"] = solving.n_for_margin(model, margin)
        if scenario.budget is not None:
            sizes[estimator]["budget"] = solving.n_for_budget(model, scenario.budget)
    return sizes
