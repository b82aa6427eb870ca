"""What the recommendation hangs on: the user's limits, the map, revisits, strata and the life."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from mrvcore.economics.assumptions.choices import FREE
from mrvcore.economics.assumptions.scenario import INPUTS, Scenario, with_inputs
from mrvcore.economics.formula.contradictions import least_correlation
from mrvcore.economics.formula.proposal import Proposal
from mrvcore.economics.optimum.alternatives import recommend, with_free_choices
from mrvcore.economics.risk.simulated_projects import simulate_risk
from mrvcore.economics.sensitivity.idle_inputs import idle_inputs
from mrvcore.economics.sensitivity.switching_values import (
    MapValue,
    best_with,
    map_value,
    switching_r2_of_change,
)
from mrvcore.wording import about, chance, listing

UNTIL_THE_INPUTS_AGREE = (
    "Until the correlation and r² agree, nothing can be said of what the map is worth, or of when "
    "revisiting pays."
)
_NEGLIGIBLE = 0.5  # money that rounds to nothing
_NOTICEABLY_SAFER = 0.02  # a fall in the chance of a loss


def on_limits(scenario: Scenario, proposal: Proposal) -> list[str]:
    """What the fixed choices and the budget cost, if the user set any."""
    return [*_on_fixed_choices(scenario, proposal), *_on_budget(scenario, proposal)]


def _on_fixed_choices(scenario: Scenario, proposal: Proposal) -> list[str]:
    freed = with_free_choices(scenario)
    if freed == scenario:
        return []
    free_plan = recommend(freed)
    if free_plan is None:
        return []
    gain = free_plan.npv - proposal.npv
    if abs(gain) < _NEGLIGIBLE:
        return ["The choices that you fixed cost nothing."]
    verb = "cost"
    if gain < 0:
        verb = "would, if admitted, add"
    return [
        f"The choices that you fixed {verb} {about(abs(gain), scenario.currency)}. "
        f"Left free, the plan is: {free_plan.instruction}."
    ]


def _on_budget(scenario: Scenario, proposal: Proposal) -> list[str]:
    if scenario.budget is None:
        return []
    uncapped = recommend(replace(scenario, budget=None))
    if uncapped is None or uncapped.npv - proposal.npv < _NEGLIGIBLE:
        return []
    text = (
        f"The budget holds the plan back: spending {about(uncapped.cost, scenario.currency)} "
        f"would net {about(uncapped.npv - proposal.npv, scenario.currency)} more"
    )
    risk_now = simulate_risk(proposal).chance_of_loss
    risk_uncapped = simulate_risk(uncapped).chance_of_loss
    if risk_now - risk_uncapped >= _NOTICEABLY_SAFER:
        text += f", and cut the chance of a loss to {chance(risk_uncapped)}"
    return [f"{text}."]


def on_map(scenario: Scenario, values: Mapping[str, MapValue | None]) -> str:
    revisited = f"{_worth(scenario, values['paired'])} with revisited points"
    if values["independent"] is None:
        text = f"No plan with new points keeps to your limits. The map is worth {revisited}."
    else:
        new = _worth(scenario, values["independent"])
        text = f"The map is worth {new} with new points, and {revisited}."
    if scenario.map_cost:
        text += f" It costs {about(scenario.map_cost, scenario.currency)}."
    return text


def on_a_map_of_the_change(scenario: Scenario, proposal: Proposal) -> list[str]:
    """Why a map that sharpens a stock can be of no use to a change, and when it would be."""
    if not proposal.revisits or proposal.uses_map:
        return []
    text = (
        "A map sharpens the estimate of a stock. But credits are paid for the change, and "
        "revisiting the points already cancels what a map of the stock knows."
    )
    r2 = switching_r2_of_change(scenario)
    if r2 is None:
        return [f"{text} At its price, not even a map of the change would pay."]
    text += f" A map of the change would pay from an r² of {r2:.2f}"
    if not scenario.map_cost:
        return [f"{text} if it were free; give its price to see how good it must be."]
    return [f"{text}, at its price."]


def on_idle_inputs(proposal: Proposal, names: Collection[str]) -> list[str]:
    """A sentence, if any of these inputs has no effect on the plan."""
    labels = {INPUTS[name].label: None for name in idle_inputs(proposal) if name in names}
    if not labels:
        return []
    idle = listing(label[0].lower() + label[1:] for label in labels)
    return [f"No effect on this plan, unless it makes another plan better: {idle}."]


def _worth(scenario: Scenario, value: MapValue | None) -> str:
    if value is None or value.worth < _NEGLIGIBLE:
        return "nothing"
    per_area = scenario.units.with_unit(value.worth / scenario.area, "per ha")
    return f"up to {about(value.worth, scenario.currency)} ({per_area})"


def on_measured_r2(scenario: Scenario, name: str, r2_range: tuple[float, float]) -> str:
    """What the map is worth over the 95 % range of "r2" or "r2_change", as samples measured it."""
    points = {"r2": "independent", "r2_change": "paired"}[name]

    def worth(r2: float) -> str:
        value = map_value(with_inputs(scenario, {name: r2}), points)
        if value is None:
            return about(0, scenario.currency)
        return about(value.worth, scenario.currency)

    low, high = r2_range
    return (
        f"This r² was measured in your samples. Its 95 % range is {low:.2f} to {high:.2f}, over "
        f"which the map is worth {worth(low)} to {worth(high)}."
    )


def on_revisiting(scenario: Scenario, switching_correlation: float | None) -> str:
    if switching_correlation is None:
        return "New points beat revisited ones, however well the two visits correlate."
    if switching_correlation == 0:
        return "Revisiting does no worse than new points, however poorly the visits correlate."

    assumed = f"The plan assumes {scenario.correlation:g}."
    if scenario.sampling != FREE:
        assumed += " That is for the design that you fixed."
    least_possible = float(least_correlation(scenario.r2, scenario.r2_change))
    if switching_correlation <= least_possible:
        return (
            "Revisiting pays at any correlation between visits that your map allows: with an r² "
            f"of {scenario.r2:g}, that is {least_possible:.2f} or more. {assumed}"
        )
    new_points = best_with(scenario, "independent")
    otherwise = "no plan works and pays"
    if new_points and new_points.npv > 0:
        otherwise = "draw new points"
    return (
        f"Revisiting pays if the two visits to a point correlate by {switching_correlation:.2f} "
        f"or more; below that, {otherwise}. {assumed}"
    )


def on_strata(proposal: Proposal) -> list[str]:
    demands_strata = proposal.model.scenario.standard.fewest_strata > 1
    if not (demands_strata and proposal.revisits and proposal.strata > 1):
        return []
    return [
        "Strata add no precision to revisited points, which is why those plans tie. They are there "
        "because the standard demands them."
    ]


def on_life(scenario: Scenario) -> list[str]:
    """With no crediting period, the figures are for the first period alone."""
    if scenario.crediting_years is not None:
        return []
    rule = scenario.standard
    text = "These figures are for the first period of a longer life"
    if rule.life:
        shortest, longest = rule.life
        text += f": {rule.title} credits a project for {shortest:g} to {longest:g} years"
    return [f"{text}. Give a crediting period to see all of it."]
