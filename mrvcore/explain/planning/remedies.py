"""Where no plan works: each constraint that must be relaxed, as an obstacle and an action."""

from dataclasses import dataclass
from functools import singledispatch

from mrvcore.economics.assumptions.scenario import InputValue
from mrvcore.economics.optimum import relaxing
from mrvcore.wording import listing, money

_CONSTRAINT_NAMES = {
    "control_n": "control samples",
    "control_sites": "control sites",
    "points_per_field": "points in a field",
    "sampling": "design",
    "design": "kind of points",
}


@dataclass(frozen=True)
class Remedy:
    obstacle: str  # in whole sentences, with what would remove it
    action: str  # an instruction of a few words
    changes: dict[str, InputValue]


def remedy_for(relaxation: relaxing.Relaxation) -> Remedy:
    obstacle, action = _in_words(relaxation)
    return Remedy(obstacle, action, relaxation.changes)


@singledispatch
def _in_words(relaxation: relaxing.Relaxation) -> tuple[str, str]:
    """The obstacle and the action. Each kind of relaxation registers its own function below."""
    raise TypeError(f"{type(relaxation).__name__} has no wording.")


@_in_words.register
def _interval(relaxation: relaxing.IntervalTooLong) -> tuple[str, str]:
    scenario = relaxation.scenario
    often = f"every {relaxation.longest:g} years"
    obstacle = f"{scenario.standard.title} demands re-measuring at least {often}"
    return f"{obstacle}, not {scenario.years:g}.", f"Re-measure {often}"


@_in_words.register
def _strata(relaxation: relaxing.TooFewStrata) -> tuple[str, str]:
    scenario = relaxation.scenario
    demand = f"{scenario.standard.title} demands {relaxation.fewest} strata or more"
    return f"{demand}, and you have {scenario.strata}.", f"Use {relaxation.fewest} strata"


@_in_words.register
def _sites(relaxation: relaxing.TooFewSites) -> tuple[str, str]:
    scenario = relaxation.scenario
    sites = f"{relaxation.fewest} control sites"
    demand = f"{scenario.standard.title} demands {sites} or more"
    return f"{demand}, and you have {scenario.control_sites}.", f"Keep {sites}"


@_in_words.register
def _design(relaxation: relaxing.DesignRefused) -> tuple[str, str]:
    obstacle = f"The design that you fixed is not admitted. {relaxation.admission.why}"
    return obstacle, "Free the design"


@_in_words.register
def _budget(relaxation: relaxing.BudgetTooSmall) -> tuple[str, str]:
    scenario = relaxation.scenario
    least = money(relaxation.least, scenario.currency)
    best = money(relaxation.best, scenario.currency)
    if relaxation.has_plan:
        obstacle = f"No plan pays{_within_budget(relaxation)}. One does from a budget of {least}"
    else:
        obstacle = f"No {_plan_meets(relaxation)}. The cheapest that does costs {least}"
    if relaxation.best > relaxation.least:
        obstacle += f", and the best costs {best}"
    return f"{obstacle}.", f"Raise the budget to {best}"


@_in_words.register
def _no_budget(relaxation: relaxing.NoBudgetPays) -> tuple[str, str]:
    return f"No {_plan_meets(relaxation)}, and none would pay at any budget.", "Lift the cap"


@_in_words.register
def _size(relaxation: relaxing.SizeDoesNotWork) -> tuple[str, str]:
    noun = _CONSTRAINT_NAMES.get(relaxation.name, "samples")
    typed = getattr(relaxation.scenario, relaxation.name)
    nearest = relaxation.nearest
    obstacle = f"With {typed:,} {noun}, no {_plan_meets(relaxation)}."
    if not relaxation.best:
        return f"{obstacle} It needs none.", "Leave out the controls"

    if nearest > typed:
        obstacle += f" It takes {nearest - typed:,} more, which is {nearest:,}"
    else:
        obstacle += f" At most {nearest:,} will do"
    if nearest != relaxation.best:
        obstacle += f"; {relaxation.best:,} pay best"
    return f"{obstacle}.", f"Take {relaxation.best:,} {noun}"


@_in_words.register
def _conflict(relaxation: relaxing.ConstraintsConflict) -> tuple[str, str]:
    constraints = listing(_CONSTRAINT_NAMES.get(name, name) for name in relaxation.names)
    standard = relaxation.scenario.standard.title
    budget = "" if "budget" in relaxation.names else _within_budget(relaxation)
    obstacle = f"No plan meets {standard}{budget} with the {constraints} that you set."
    return obstacle, f"Free the {constraints}"


def _plan_meets(relaxation: relaxing.Relaxation) -> str:
    return f"plan meets {relaxation.scenario.standard.title}{_within_budget(relaxation)}"


def _within_budget(relaxation: relaxing.Relaxation) -> str:
    scenario = relaxation.scenario
    if scenario.budget is None:
        return ""
    return f" within {money(scenario.budget, scenario.currency)}"
