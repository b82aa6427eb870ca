"""The values at which the advice switches: of a map, of the correlation, and to break even."""

from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import partial

from mrvcore.economics.assumptions.scenario import INPUTS, Scenario
from mrvcore.economics.formula.proposal import Proposal
from mrvcore.economics.optimum.alternatives import (
    Alternative,
    alternatives,
    best_of,
    contenders,
    fix_without,
    open_alternatives,
)
from mrvcore.economics.sensitivity.what_ifs import resized


@dataclass(frozen=True)
class MapValue:
    """The best admitted plan with the map against the best without, for one kind of points."""

    adds: float | None  # after its price; None unless both plans exist
    worth: float  # the highest price at which to buy it


def map_value(scenario: Scenario, points: str) -> MapValue | None:
    """None if no plan with these points works, even with a free map."""
    without_map = _best_plan(scenario, points, uses_map=False)
    with_map = _best_plan(scenario, points, uses_map=True)
    to_beat = _value_to_beat(without_map)

    worth = 0.0
    if scenario.budget is not None:
        worth = _worth_within_budget(scenario, scenario.budget, points, to_beat)
    elif with_map:  # the map's price then changes nothing else
        worth = with_map.npv + scenario.map_cost - to_beat

    if with_map and without_map:
        return MapValue(with_map.npv - without_map.npv, max(worth, 0))
    if with_map or without_map or worth > 0:
        return MapValue(None, max(worth, 0))
    return None


def _best_plan(scenario: Scenario, points: str, *, uses_map: bool) -> Proposal | None:
    """Whatever design the user fixed."""
    candidates = _with_points(list(alternatives(scenario)), points)
    return best_of(option for option in candidates if option.model.design.uses_map == uses_map)


def _with_points(among: list[Alternative], points: str) -> list[Alternative]:
    return [alternative for alternative in among if alternative.model.scenario.design == points]


def _value_to_beat(rival: Proposal | None) -> float:
    """A project that would lose is not started, which is worth 0."""
    if rival is None:
        return 0
    return max(rival.npv, 0)


def _worth_within_budget(scenario: Scenario, budget: float, points: str, to_beat: float) -> float:
    """What a map costs is not spent on samples, so its worth is the root of its net gain."""

    def net_gain(price: float) -> float:
        priced = scenario
        if price != scenario.map_cost:
            priced = replace(scenario, map_price=price, map_price_per_ha=0.0)
        proposal = _best_plan(priced, points, uses_map=True)
        if proposal is None:
            return -1
        return proposal.npv - to_beat

    gain_if_free = net_gain(0.0)
    if gain_if_free <= 1:
        return gain_if_free
    highest_price = min(gain_if_free, budget)
    crowds_out_samples = net_gain(highest_price) < -1e-6 * gain_if_free
    if not crowds_out_samples:
        return gain_if_free

    from scipy.optimize import brentq

    return float(brentq(net_gain, 0, highest_price, rtol=2e-3))


def switching_r2_of_change(scenario: Scenario) -> float | None:
    """The least r² of the change, in hundredths, at which the map pays with revisited points."""
    to_beat = _value_to_beat(_best_plan(scenario, "paired", uses_map=False))

    def pays(hundredths: int) -> bool:
        with_map = _best_plan(
            replace(scenario, r2_change=hundredths / 100), "paired", uses_map=True
        )
        return with_map is not None and with_map.npv > to_beat

    if pays(1):  # as a free map does
        return 0.01
    least = bisect_left(range(100), True, lo=2, key=pays)
    if least == 100:
        return None
    return least / 100


def _open_with(scenario: Scenario, points: str) -> list[Alternative]:
    either_points = replace(scenario, fix=fix_without(scenario, "design"))
    return _with_points(open_alternatives(either_points), points)


def best_with(scenario: Scenario, points: str) -> Proposal | None:
    """With these points, and any other choice that the user fixed."""
    return best_of(_open_with(scenario, points))


def switching_correlation(scenario: Scenario) -> float | None:
    """The least correlation, in hundredths, at which revisiting pays, and beats new points.

    It is 0 if revisiting always does, and None if it never does.
    """
    to_beat = _value_to_beat(best_with(scenario, "independent"))

    def wins(revisiting: Alternative, hundredths: int) -> bool:
        varied = replace(revisiting.model.scenario, correlation=hundredths / 100)
        model = replace(revisiting.model, scenario=varied)
        proposal = replace(revisiting, model=model).proposal
        return proposal is not None and proposal.npv > to_beat

    least = 100
    for revisiting in contenders(_open_with(scenario, "paired")):
        # Most designs cannot better the least so far, and need no search.
        if least > 0 and wins(revisiting, least - 1):
            least = bisect_left(range(least - 1), True, key=partial(wins, revisiting))
    if least == 100:
        return None
    return least / 100


def break_even_value(losing: Proposal, name: str) -> float | None:
    """The value of one input from which a losing design pays, with its sizes chosen afresh.

    It errs on the high side, and is None if not even a hundredfold rise would do.
    """
    from scipy.optimize import brentq

    def npv(value: float) -> float:
        return (resized(losing, name, value) or losing).npv

    now = getattr(losing.model.scenario, name)
    highest = min(max(100 * now, 10 * INPUTS[name].default), INPUTS[name].high)
    if npv(highest) <= 0:
        return None
    tolerance = 1e-3
    break_even = brentq(npv, now, highest, rtol=tolerance)
    return float((1 + tolerance) * break_even)
