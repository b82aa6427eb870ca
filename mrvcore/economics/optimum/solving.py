"""The planning formula solved for n, for the change, for the price and for the area."""

import numpy as np
from scipy import special

from mrvcore import limits
from mrvcore.arrays import Floats, Mask
from mrvcore.economics.formula.allocation import floor_on_n, sizes_for, smallest_sample
from mrvcore.economics.formula.model import PlanningModel, SampleSizes
from mrvcore.economics.optimum.optimiser import Objective, Optimiser
from mrvcore.errors import require_between
from mrvcore.estimation.theory import t_quantile


def power(model: PlanningModel, sizes: SampleSizes, change: float) -> Floats:
    """The chance that a t test finds a gain of `change`.

        power = P(T > t(1 - α)),   with T non-central t of non-centrality change / SE

    A two-sided test takes α / 2. R's `power.t.test` gives the same.
    """
    alpha = model.scenario.alpha
    if model.scenario.test == "two-sided":
        alpha /= 2
    se, df = model.precision(sizes)
    critical_value = t_quantile(1 - alpha, df)
    noncentrality = np.minimum(change / se, 1e4)
    # SciPy gives NaN where the chance of a miss is too small to compute.
    missed = np.nan_to_num(special.nctdtr(df, noncentrality, critical_value))
    return np.asarray(1 - missed)


def n_for_power(model: PlanningModel) -> int | None:
    """The smallest allowed n that detects the expected change."""
    scenario = model.scenario
    floor = floor_on_n(model)
    if floor is None:
        return None

    def is_powerful_enough(sizes: SampleSizes) -> Mask:
        return power(model, sizes, scenario.change) >= scenario.power

    return smallest_sample(model, is_powerful_enough, floor)


def n_for_margin(model: PlanningModel, margin: float) -> int | None:
    """The smallest n whose 95 % interval for the change is within ± `margin` t C/ha."""
    require_between("The margin of error", margin, 1e-6, 1e6)

    def is_narrow_enough(sizes: SampleSizes) -> Mask:
        se, df = model.precision(sizes)
        return t_quantile(0.975, df) * se <= margin

    return smallest_sample(model, is_narrow_enough)


def n_for_budget(model: PlanningModel, budget: float) -> int | None:
    """The most samples that a budget for all costs buys, or None if that is too few to use."""
    require_between("The budget", budget, 0, 1e15)
    too_many = smallest_sample(model, lambda sizes: model.cost(sizes) > budget * (1 + 1e-12))
    if too_many is None:
        return limits.PLANNED_SAMPLE_SIZE
    if too_many == model.fewest:
        return None
    return too_many - int(model.points_per_field)


def detectable_change(model: PlanningModel, n: int) -> float:
    """The minimum detectable change, in t C/ha, for n samples at the scenario's power."""
    from scipy.optimize import brentq

    sizes = sizes_for(model, n)
    se = float(model.precision(sizes)[0])

    def surplus_power(standard_errors: float) -> float:
        return float(power(model, sizes, standard_errors * se)) - model.scenario.power

    return se * float(brentq(surplus_power, 0, 1e4))


def break_even_price(model: PlanningModel) -> float | None:
    """The lowest price at which some allowed n pays over one interval: min cost / credits."""
    return _least_inverse(model, _credits_per_cost)


def break_even_area(model: PlanningModel) -> float | None:
    """The smallest area on which some allowed n pays over one interval.

        area = min (the costs that do not grow with the area) / (the margin on a hectare)

    The margin is what a hectare's credits sell for, less the map's price for that hectare.
    """
    return _least_inverse(model, _margin_per_cost)


def _credits_per_cost(model: PlanningModel, credits: Floats, campaign_cost: Floats) -> Floats:
    return credits / model.survey_cost(campaign_cost)


def _margin_per_cost(model: PlanningModel, credits: Floats, campaign_cost: Floats) -> Floats:
    scenario = model.scenario
    margin = credits * scenario.price / scenario.area
    if model.design.uses_map:
        margin = margin - scenario.map_price_per_ha
    costs_on_no_land = model.over(area=0).survey_cost(campaign_cost)
    return margin / costs_on_no_land


def _least_inverse(model: PlanningModel, ratio: Objective) -> float | None:
    """1 / the highest value of a ratio over the allowed n, or None if it is never above 0."""
    best = Optimiser(objective=ratio).peak(model)
    if best is None:
        return None
    credits = model.uncapped_credits(*best.precision)
    highest = float(ratio(model, credits, model.campaign_cost(best.sizes)))
    if highest <= 0:
        return None
    return 1 / highest
