"""Where no plan works, or none pays: the smallest change that would make one."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

from mrvcore.economics.assumptions.choices import FREE
from mrvcore.economics.choice import (
    contenders,
    freeing,
    open_alternatives,
    recommend,
    search_for,
)
from mrvcore.economics.proposal import Proposal, admission
from mrvcore.economics.scenario import INPUTS, Scenario
from mrvcore.economics.sensitivity import resized
from mrvcore.standards.conditions import STRATA
from mrvcore.wording import listing, money


@dataclass(frozen=True)
class Remedy:
    obstacle: str  # in whole sentences, with what would remove it
    action: str  # an instruction of a few words
    changes: dict[str, Any]


def mended(scenario: Scenario) -> tuple[Scenario, list[Remedy]]:
    """The nearest scenario that has a plan, if any has, and the changes that lead there."""
    remedies = []
    for find in (_interval, _strata, _sampling, _limits):
        if recommend(scenario) is None and (remedy := find(scenario)):
            remedies.append(remedy)
            scenario = replace(scenario, **remedy.changes)
    if remedy := _budget_that_pays(scenario):
        return replace(scenario, **remedy.changes), [*remedies, remedy]
    return scenario, remedies


def _interval(s: Scenario) -> Remedy | None:
    longest = s.standard.longest_interval
    if not longest or s.years <= longest:
        return None
    demand = f"{s.standard.title} demands re-measuring at least every {longest:g} years"
    changes = {"years": float(longest), "crediting_years": s.crediting_years or s.years}
    return Remedy(f"{demand}, not {s.years:g}.", f"Re-measure every {longest:g} years", changes)


def _strata(s: Scenario) -> Remedy | None:
    fewest = int(s.standard.limit(STRATA) or 1)
    if s.strata >= fewest:
        return None
    obstacle = f"{s.standard.title} demands {fewest} strata or more, and you have {s.strata}."
    return Remedy(obstacle, f"Use {fewest} strata", {"strata": fewest})


def _sampling(s: Scenario) -> Remedy | None:
    if s.sampling == FREE or (verdict := admission(s, s.sampling)).admitted is not False:
        return None
    obstacle = f"The design that you fixed is not admitted. {verdict.why}"
    return Remedy(obstacle, "Free the design", {"sampling": FREE})


def _limits(s: Scenario) -> Remedy | None:
    """The fewest of the user's own limits that must give way."""
    held = ["control_n"] * bool(s.control_n) + sorted(s.fixed, reverse=True)
    held += ["sampling"] * (s.sampling != FREE) + ["budget"] * (s.budget is not None)
    for count in range(1, len(held) + 1):
        for names in combinations(held, count):
            changes = {n: INPUTS[n].default for n in names if n not in s.fixed}
            changes["fix"] = freeing(s, *names)
            if free := recommend(replace(s, **changes)):
                return _given_way(s, names, changes, free)
    return None


def _given_way(
    s: Scenario, names: tuple[str, ...], changes: dict[str, Any], free: Proposal
) -> Remedy:
    if names == ("budget",):
        return _budget(s, free)
    if names in (("control_n",), ("n",)):
        return _size(s, names[0], changes, free)
    words = {"n": "n", "control_n": "control samples", "sampling": "design", "design": "points"}
    limits = listing(words.get(name, name) for name in names)
    obstacle = f"No plan meets {s.standard.title} with the {limits} that you set."
    return Remedy(obstacle, f"Free the {limits}", changes)


def _budget(s: Scenario, free: Proposal) -> Remedy:
    obstacle = f"No plan meets {s.standard.title} within {money(s.budget or 0, s.currency)}"
    if free.npv <= 0:
        return Remedy(
            f"{obstacle}, and none would pay at any budget.", "Lift the cap", {"budget": None}
        )
    search = replace(search_for(s), budget=None)
    cheapest = (search.cheapest(a.model) for a in contenders(open_alternatives(s)))
    least = math.ceil(min(proposal.cost for proposal in filter(None, cheapest)))
    return _raised(s, f"{obstacle}. The cheapest that does costs", least, free)


def _budget_that_pays(s: Scenario) -> Remedy | None:
    """If the budget alone is why the best plan loses."""

    def pays(budget: float | None) -> bool:
        proposal = recommend(replace(s, budget=budget))
        return proposal is not None and proposal.npv > 0

    free = None if s.budget is None or pays(s.budget) else recommend(replace(s, budget=None))
    if free is None or s.budget is None or free.npv <= 0:
        return None
    step = 10.0 ** (math.floor(math.log10(free.cost)) - 2)
    steps = _edge(
        lambda k: pays(k * step), math.floor(s.budget / step), math.ceil(free.cost / step)
    )
    obstacle = f"No plan pays within {money(s.budget, s.currency)}. One does from a budget of"
    return _raised(s, obstacle, min(steps * step, math.ceil(free.cost)), free)


def _raised(s: Scenario, obstacle: str, least: float, free: Proposal) -> Remedy:
    """To the best plan's cost: the least budget buys a survey that is as likely to fail as not."""
    best = math.ceil(free.cost)
    obstacle += f" {money(least, s.currency)}"
    obstacle += f", and the best costs {money(best, s.currency)}." if best > least else "."
    action = f"Raise the budget to {money(best, s.currency)}"
    return Remedy(obstacle, action, {"budget": float(best)})


def _size(s: Scenario, name: str, changes: dict[str, Any], free: Proposal) -> Remedy:
    noun, typed = "samples" if name == "n" else "control samples", getattr(s, name)
    obstacle = f"With {typed:,} {noun}, no plan meets {s.standard.title}"
    obstacle += f" within {money(s.budget, s.currency)}." if s.budget is not None else "."

    def works(size: int) -> bool:
        proposal = recommend(replace(s, **{name: size}))  # type: ignore[arg-type]
        return proposal is not None and (proposal.npv > 0 or free.npv <= 0)

    best = getattr(free, name)
    if not best:  # the standard demands no controls
        return Remedy(f"{obstacle} It needs none.", "Leave out the controls", changes)
    edge = _edge(works, typed, best)
    more = f" It takes {edge - typed:,} more, which is {edge:,}"
    obstacle += more if edge > typed else f" At most {edge:,} will do"
    obstacle += "." if edge == best else f"; {best:,} pay best."
    return Remedy(obstacle, f"Take {best:,} {noun}", changes)


def _edge(works: Callable[[int], bool], failing: int, working: int) -> int:
    while abs(working - failing) > 1:
        middle = (working + failing) // 2
        failing, working = (failing, middle) if works(middle) else (middle, working)
    return working


def ways_to_pay(scenario: Scenario, losing: Proposal) -> Iterator[str]:
    """Single changes at which the design that loses least breaks even, its sizes chosen afresh."""
    from scipy.optimize import brentq

    def value(name: str, amount: float) -> float:
        return (resized(losing, **{name: amount}) or losing).npv

    units = {"price": f"{scenario.currency} per t CO2e", "area": "ha", "rate": "t C/ha/yr"}
    for name, unit in units.items():
        now = getattr(scenario, name)
        most = min(max(100 * now, 10 * INPUTS[name].default), INPUTS[name].high)
        if value(name, most) > 0:
            even = brentq(lambda amount, name=name: value(name, amount), now, most, rtol=1e-3)
            places = 2 - math.floor(math.log10(even))
            enough = math.ceil(1.001 * even * 10**places) / 10**places
            yield f"{enough:,.{max(places, 0)}f} {unit}"
