"""How sure a plan's value is, in words."""

from mrvcore.economics.assumptions.scenario import Scenario
from mrvcore.economics.formula.proposal import Proposal
from mrvcore.economics.risk.decision_uncertainty import DRAWS, NO_PROJECT, decision_uncertainty
from mrvcore.economics.risk.input_uncertainty import ranges
from mrvcore.economics.risk.simulated_projects import (
    LUCK,
    PROJECTS,
    most_carbon_is_worth,
    simulate_risk,
    swings,
)
from mrvcore.wording import about, chance

UNCERTAINTIES = {
    LUCK: "The luck of the draw",
    "rate": "The sequestration rate",
    "price": "The credit price",
    "variance": "The variance of the stock",
    "r2": "The map's r²",
    "correlation": "The correlation between visits",
}
RISK_METHOD = (
    f"From {PROJECTS:,} simulated projects that all run this survey, so a chance is good to about "
    "one point. A measured loss is made good before more is issued, and a project that ends short "
    "buys its shortfall back."
)
_MARKED_GAP = 0.1  # between two values, as a share of one of them


def risk_findings(scenario: Scenario, proposal: Proposal) -> list[str]:
    """`scenario` is the one for which `proposal` was chosen."""
    findings = [
        _outcomes(proposal),
        *_luck_beyond_the_carbon(proposal),
        *_cost_of_measured_losses(proposal),
    ]
    if ranges(scenario):
        widest = next(iter(swings(proposal)))
        findings.append(f"{UNCERTAINTIES[widest]} matters most.")
        findings += _chance_of_another_plan(scenario)
    else:
        findings.append("No input has a range yet, so this is the luck of the draw alone.")
    over_crediting = chance(simulate_risk(proposal).chance_of_over_crediting)
    findings.append(
        f"The chance that a period is booked for more than it stored is {over_crediting}."
    )
    return findings


def _outcomes(proposal: Proposal) -> str:
    """A plan that does not pay is given no range, whose lucky end would read as a hope."""
    risk = simulate_risk(proposal)
    currency = proposal.model.scenario.currency
    loss = f"The chance of a loss is {chance(risk.chance_of_loss)}."
    if proposal.npv <= 0:
        return f"The typical project ends at {about(risk.median, currency)}. {loss}"
    low, high = risk.likely_range
    return (
        f"Nine projects in ten end between {about(low)} and {about(high, currency)}, and the "
        f"typical one at {about(risk.median)}. {loss}"
    )


def _luck_beyond_the_carbon(proposal: Proposal) -> list[str]:
    scenario = proposal.model.scenario
    _, high = simulate_risk(proposal).likely_range
    worth = most_carbon_is_worth(scenario)
    if high <= worth:
        return []
    limit = about(worth, scenario.currency)
    if ranges(scenario).keys() & {"rate", "price"}:
        limit += " at the top of your ranges"
    return [
        f"All the carbon stored is worth {limit}. A project that ends above that was paid for an "
        "error of measurement, so do not plan on it."
    ]


def _cost_of_measured_losses(proposal: Proposal) -> list[str]:
    """Why the typical project of several periods falls short of the plan."""
    scenario = proposal.model.scenario
    shortfall = proposal.npv - simulate_risk(proposal).median
    is_marked = shortfall > _MARKED_GAP * abs(proposal.npv)
    if scenario.periods == 1 or not is_marked or not scenario.standard.enlarges_losses:
        return []
    return [
        f"The plan's {about(proposal.npv, scenario.currency)} takes every period to measure the "
        "expected change. By chance some measure a loss, which must be made good."
    ]


def _chance_of_another_plan(scenario: Scenario) -> list[str]:
    uncertainty = decision_uncertainty(scenario)
    if uncertainty is None:
        return []
    text = (
        "If the true inputs were known, the recommendation would change in "
        f"{chance(uncertainty.chance_of_change)} of {DRAWS} cases"
    )
    others = [title for title in uncertainty.shares if title != uncertainty.advised]
    if others and others[0] == NO_PROJECT:
        text += ", most often to not starting at all"
    elif others:
        text += f", most often to “{others[0]}”"
    if uncertainty.sizes:
        low, high = uncertainty.sizes
        if low < high:
            text += (
                f". Where it holds, the best n is between {low:,} and {high:,} nine times in ten"
            )
    return [f"{text}."]


def precision_floor(proposal: Proposal) -> list[str]:
    """A sentence, if the standard has a precision test."""
    standard = proposal.model.scenario.standard
    if standard.precision_horizon is None:
        return []
    return [
        f"The precision test of {standard.title} is a floor on the planned number of samples. It "
        "is no gate at an audit: a period that turns out less precise only has a larger deduction."
    ]
