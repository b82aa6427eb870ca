"""The planning formula solved for n, for the change, for the price and for the area."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from mrvcore import limits
from mrvcore.arrays import Floats, Mask
from mrvcore.economics.model import Model
from mrvcore.economics.search import best_n, first_n
from mrvcore.errors import require_between
from mrvcore.estimation.theory import t_quantile


def power(model: Model, n: ArrayLike, change: float) -> Floats:
    """The chance that a t test finds a gain of `change`, by the non-central t distribution."""
    s, (se, df) = model.scenario, model.precision(n)
    critical = t_quantile(1 - s.alpha / (1 if s.test == "one-sided" else 2), df)
    shift = change / se
    # SciPy gives NaN where the chance of a miss is too small to compute.
    missed = np.nan_to_num(special.nctdtr(df, np.minimum(shift, 1e4), critical))
    return np.asarray(1 - missed)


def n_for_power(model: Model) -> int | None:
    """The smallest allowed n that detects the expected change."""
    s = model.scenario
    if model.floor is None:
        return None
    return first_n(lambda n: power(model, n, s.change) >= s.power, model.floor)


def n_for_margin(model: Model, margin: float) -> int | None:
    """The smallest n whose 95 % interval for the change is within ± `margin` t C/ha."""
    require_between("The margin of error", margin, 1e-6, 1e6)

    def narrow_enough(n: Floats) -> Mask:
        se, df = model.precision(n)
        return t_quantile(0.975, df) * se <= margin

    return first_n(narrow_enough, model.fewest)


def n_for_budget(model: Model, budget: float) -> int | None:
    """The most samples that a budget for all costs buys, or None if that is too few to use."""
    require_between("The budget", budget, 0, 1e15)
    too_many = first_n(lambda n: model.cost(n) > budget * (1 + 1e-12), model.fewest)
    if too_many is None:
        return limits.PLANNED_SAMPLE_SIZE
    return too_many - 1 if too_many > model.fewest else None


def detectable_change(model: Model, n: int) -> float:
    """The smallest change, in t C/ha, that n samples detect with the scenario's power."""
    from scipy.optimize import brentq

    s = model.scenario
    se = float(model.precision(n)[0])
    return se * float(brentq(lambda errors: power(model, n, errors * se) - s.power, 0, 1e4))


def break_even_price(model: Model) -> float | None:
    """The lowest price at which some allowed n pays, or None if no n earns a credit."""
    if model.floor is None:
        return None
    n = best_n(lambda n: model.uncapped_credits(*model.precision(n)) / model.cost(n), model.floor)
    issued = float(model.uncapped_credits(*model.precision(n)))
    return float(model.cost(n)) / issued if issued > 0 else None


def break_even_area(model: Model) -> float | None:
    """The smallest area that pays. Revenue depends on area and price only as their product."""
    s, price = model.scenario, break_even_price(model)
    return None if price is None or s.price == 0 else s.area * price / s.price
