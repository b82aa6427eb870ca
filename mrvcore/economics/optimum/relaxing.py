"""Where no plan works, or the budget alone stops one from paying: the constraints to relax."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import combinations

from mrvcore.economics.assumptions.choices import FREE
from mrvcore.economics.assumptions.scenario import INPUTS, InputValue, Scenario, with_inputs
from mrvcore.economics.formula.admission import Admission, admission
from mrvcore.economics.formula.model import PlanningModel
from mrvcore.economics.formula.proposal import Proposal
from mrvcore.economics.optimum.alternatives import advisable, fix_without, optimiser_for, recommend


@dataclass(frozen=True)
class Relaxation:
    """A change of inputs that removes one obstacle. Each kind of obstacle is a subclass."""

    scenario: Scenario  # before the change
    changes: dict[str, InputValue]


@dataclass(frozen=True)
class IntervalTooLong(Relaxation):
    longest: float  # years


@dataclass(frozen=True)
class TooFewStrata(Relaxation):
    fewest: int


@dataclass(frozen=True)
class TooFewSites(Relaxation):
    fewest: int


@dataclass(frozen=True)
class DesignRefused(Relaxation):
    admission: Admission


@dataclass(frozen=True)
class BudgetTooSmall(Relaxation):
    """It is raised to the best plan's cost, since the least budget buys a very noisy survey."""

    has_plan: bool  # a plan meets the standard within the budget, and loses money
    least: float  # that buys a plan, or with `has_plan`, one that pays
    best: float  # the cost of the best plan


@dataclass(frozen=True)
class NoBudgetPays(Relaxation):
    """No plan fits the budget, and the best one without it loses money."""


@dataclass(frozen=True)
class SizeDoesNotWork(Relaxation):
    name: str  # "n" or "control_n"
    nearest: int  # the size that works and is closest to the user's
    best: int  # 0 for controls that the standard does not demand


@dataclass(frozen=True)
class ConstraintsConflict(Relaxation):
    names: tuple[str, ...]


def relaxed(scenario: Scenario) -> tuple[Scenario, list[Relaxation]]:
    """The nearest scenario that has a plan, if any has, and the changes that lead there."""
    relaxations = []
    for find in (_shorten_interval, _add_strata, _add_sites, _free_design, _free_constraints):
        if recommend(scenario) is not None:
            break
        relaxation = find(scenario)
        if relaxation:
            relaxations.append(relaxation)
            scenario = with_inputs(scenario, relaxation.changes)

    relaxation = _raise_budget_to_pay(scenario)
    if relaxation:
        relaxations.append(relaxation)
        scenario = with_inputs(scenario, relaxation.changes)
    return scenario, relaxations


def _shorten_interval(scenario: Scenario) -> Relaxation | None:
    longest = scenario.standard.longest_interval
    if not longest or scenario.years <= longest:
        return None
    life = scenario.crediting_years or scenario.years
    return IntervalTooLong(scenario, {"years": float(longest), "crediting_years": life}, longest)


def _add_strata(scenario: Scenario) -> Relaxation | None:
    fewest = scenario.standard.fewest_strata
    if scenario.strata >= fewest:
        return None
    return TooFewStrata(scenario, {"strata": fewest}, fewest)


def _add_sites(scenario: Scenario) -> Relaxation | None:
    fewest = scenario.standard.fewest_control_sites
    if not 0 < scenario.control_sites < fewest:
        return None
    changes: dict[str, InputValue] = {"control_sites": fewest}
    if 0 < scenario.control_n < fewest:
        changes["control_n"] = 0
    return TooFewSites(scenario, changes, fewest)


def _free_design(scenario: Scenario) -> Relaxation | None:
    if scenario.sampling == FREE:
        return None
    verdict = admission(PlanningModel(scenario, scenario.sampling))
    if verdict.admitted is not False:
        return None
    return DesignRefused(scenario, {"sampling": FREE}, verdict)


def _free_constraints(scenario: Scenario) -> Relaxation | None:
    """The fewest of the user's own constraints that must give way."""
    constraints = _constraints_of(scenario)
    for count in range(1, len(constraints) + 1):
        for names in combinations(constraints, count):
            changes = {name: INPUTS[name].default for name in names if name not in scenario.fixed}
            changes["fix"] = fix_without(scenario, *names)
            freed = recommend(with_inputs(scenario, changes))
            if freed is None:
                continue
            if names == ("budget",):
                return _raise_budget_to_work(scenario, freed)
            if _is_one_size(scenario, names):
                return _resize(scenario, names[0], changes, freed)
            return ConstraintsConflict(scenario, changes, names)
    return None


def _is_one_size(scenario: Scenario, names: tuple[str, ...]) -> bool:
    """Whether one size is all that must give way, and may then be any whole number."""
    if scenario.fields and names == ("n",):
        return False
    return names in (("control_n",), ("n",))


def _constraints_of(scenario: Scenario) -> list[str]:
    """The names of those that the user set, with the easiest to give up first."""
    names = []
    if scenario.control_n:
        names.append("control_n")
    if scenario.control_sites:
        names.append("control_sites")
    if scenario.fields and scenario.points_per_field:
        names.append("points_per_field")
    names += sorted(scenario.fixed, reverse=True)
    if scenario.sampling != FREE:
        names.append("sampling")
    if scenario.budget is not None:
        names.append("budget")
    return names


def _raise_budget_to_work(scenario: Scenario, uncapped: Proposal) -> Relaxation:
    if uncapped.npv <= 0:
        return NoBudgetPays(scenario, {"budget": None})
    optimiser = replace(optimiser_for(scenario), budget=None)
    cheapest = [optimiser.cheapest(alternative.model) for alternative in advisable(scenario)]
    least = math.ceil(min(proposal.cost for proposal in cheapest if proposal))
    best = float(math.ceil(uncapped.cost))
    return BudgetTooSmall(scenario, {"budget": best}, has_plan=False, least=least, best=best)


def _raise_budget_to_pay(scenario: Scenario) -> Relaxation | None:
    """If the budget alone is why the best plan loses."""

    def pays(budget: float) -> bool:
        proposal = recommend(replace(scenario, budget=budget))
        return proposal is not None and proposal.npv > 0

    if scenario.budget is None or pays(scenario.budget):
        return None
    uncapped = recommend(replace(scenario, budget=None))
    if uncapped is None or uncapped.npv <= 0:
        return None

    step = 10.0 ** (math.floor(math.log10(uncapped.cost)) - 2)  # for three significant digits
    too_few_steps = math.floor(scenario.budget / step)
    enough_steps = math.ceil(uncapped.cost / step)
    steps = _nearest_that_works(lambda count: pays(count * step), too_few_steps, enough_steps)
    best = float(math.ceil(uncapped.cost))
    least = min(steps * step, best)
    return BudgetTooSmall(scenario, {"budget": best}, has_plan=True, least=least, best=best)


def _resize(
    scenario: Scenario, name: str, changes: dict[str, InputValue], freed: Proposal
) -> Relaxation:
    """For a fixed n, or a fixed number of control samples."""

    def works(size: int) -> bool:
        proposal = recommend(with_inputs(scenario, {name: size}))
        if proposal is None:
            return False
        return proposal.npv > 0 or freed.npv <= 0

    best = getattr(freed, name)
    if not best:
        return SizeDoesNotWork(scenario, changes, name, nearest=0, best=0)
    nearest = _nearest_that_works(works, getattr(scenario, name), best)
    return SizeDoesNotWork(scenario, changes, name, nearest, best)


def _nearest_that_works(works: Callable[[int], bool], failing: int, working: int) -> int:
    """Bisect between a whole number that fails and one that works, whichever is the larger."""
    while abs(working - failing) > 1:
        middle = (working + failing) // 2
        if works(middle):
            working = middle
        else:
            failing = middle
    return working
