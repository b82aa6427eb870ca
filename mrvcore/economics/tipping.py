"""Where the advice tips: the price of a map, and the correlation between visits."""

from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import partial

from mrvcore.economics.choice import (
    Alternative,
    alternatives,
    best_of,
    contenders,
    freeing,
    open_alternatives,
)
from mrvcore.economics.proposal import Proposal
from mrvcore.economics.scenario import Scenario


@dataclass(frozen=True)
class MapValue:
    """The best admitted plan with the map against the best without, for one kind of points."""

    adds: float | None  # after its price; None unless both plans exist
    worth: float  # the highest price at which to buy it


def _best(scenario: Scenario, points: str, *, with_map: bool) -> Proposal | None:
    return best_of(
        a
        for a in alternatives(scenario)
        if a.model.scenario.design == points and a.model.design.uses_map == with_map
    )


def map_value(scenario: Scenario, points: str) -> MapValue | None:
    """None if no plan with these points works, even with a free map."""
    without, with_map = (_best(scenario, points, with_map=side) for side in (False, True))
    adds = with_map.npv - without.npv if with_map and without else None
    to_beat = max(without.npv if without else 0, 0)  # a project that loses is not started

    def gain(price: float) -> float:
        priced = replace(scenario, map_price=price, map_price_per_ha=0.0)
        proposal = _best(scenario if price == scenario.map_cost else priced, points, with_map=True)
        return proposal.npv - to_beat if proposal else -1

    if scenario.budget is None:  # the price then changes nothing else
        worth = with_map.npv + scenario.map_cost - to_beat if with_map else 0
    elif (worth := gain(0.0)) > 1 and gain(most := min(worth, scenario.budget)) < -1e-6 * worth:
        from scipy.optimize import brentq

        worth = brentq(gain, 0, most, rtol=2e-3)  # what it costs is not spent on samples
    return MapValue(adds, max(worth, 0)) if without or with_map or worth > 0 else None


def _open_with(scenario: Scenario, points: str) -> list[Alternative]:
    either = replace(scenario, fix=freeing(scenario, "design"))
    return [a for a in open_alternatives(either) if a.model.scenario.design == points]


def best_with(scenario: Scenario, points: str) -> Proposal | None:
    """With these points, and any other choice that the user fixed."""
    return best_of(_open_with(scenario, points))


def flip_correlation(scenario: Scenario) -> float | None:
    """The least correlation, in hundredths, at which revisiting pays, and beats new points.

    It is 0 if revisiting always does, and None if it never does.
    """
    new = best_with(scenario, "independent")
    to_beat = max(new.npv if new else 0, 0)

    def wins(revisiting: Alternative, hundredths: int) -> bool:
        changed = replace(revisiting.model.scenario, correlation=hundredths / 100)
        proposal = replace(revisiting, model=replace(revisiting.model, scenario=changed)).proposal
        return proposal is not None and proposal.npv > to_beat

    first = 100
    for revisiting in contenders(_open_with(scenario, "paired")):
        if first and wins(revisiting, first - 1):  # most cannot better it, and need no search
            first = bisect_left(range(first - 1), True, key=partial(wins, revisiting))
    return first / 100 if first < 100 else None
