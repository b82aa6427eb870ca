"""Warnings about a scenario's inputs, its standard and its plan."""

from mrvcore import limits
from mrvcore.economics.assumptions.ranges import UNCERTAIN_INPUTS
from mrvcore.economics.assumptions.scenario import INPUTS, Scenario
from mrvcore.economics.assumptions.soil import SPREAD
from mrvcore.economics.assumptions.units import STOCK, Units
from mrvcore.economics.formula import contradictions
from mrvcore.economics.formula.model import PlanningModel
from mrvcore.economics.formula.proposal import Proposal
from mrvcore.economics.optimum.alternatives import MOST_CORES, open_alternatives
from mrvcore.economics.optimum.optimiser import POINTS_PER_FIELD
from mrvcore.parameters import Parameter
from mrvcore.wording import years

# Currencies near enough to the euro for its plausible ranges to hold.
_LIKE_THE_EURO = {"EUR", "USD", "GBP", "CHF", "AUD", "CAD", "NZD", "€", "$", "£"}
_CONTRADICTION = "These inputs contradict each other."


def about_the_inputs(scenario: Scenario) -> list[str]:
    texts = [*_implausible(scenario), *_contradictory(scenario)]
    if scenario.map_price and scenario.map_price_per_ha:
        texts.append("The map has a price per hectare and one in total, and both are counted.")
    if scenario.crediting_years and scenario.life < scenario.crediting_years - 1e-6:
        texts.append(
            f"The crediting period of {scenario.crediting_years:g} years holds whole intervals "
            f"only, so the project ends with the campaign of year {scenario.life:g}."
        )
    return [*texts, *_outside_their_ranges(scenario)]


def about_the_standard(scenario: Scenario) -> list[str]:
    rule = scenario.standard
    texts = []
    if rule.usual_buffer and scenario.buffer < rule.usual_buffer:
        texts.append(
            f"A buffer of {scenario.buffer:g} is below the {rule.usual_buffer:g} usual in "
            f"{rule.title}."
        )
    texts += _life_out_of_range(scenario)
    if rule.second_hand:
        texts.append(
            f"Second-hand in the {rule.title} rule: {rule.second_hand}. Check the current text."
        )
    return texts


def about_the_plan(proposal: Proposal) -> list[str]:
    texts = []
    if proposal.admission.admitted is None:
        texts.append(f"It is unsettled whether this plan is admitted. {proposal.admission.why}")
    if max(proposal.n, proposal.control_n) >= limits.PLANNED_SAMPLE_SIZE:
        texts.append(
            f"The best size lies beyond the limit of {limits.PLANNED_SAMPLE_SIZE:,} samples."
        )
    chose_the_most_points = proposal.points_per_field == POINTS_PER_FIELD[-1]
    if chose_the_most_points and not proposal.model.scenario.points_per_field:
        texts.append(f"No more than {proposal.points_per_field} points in a field were tried.")
    if proposal.cores == MOST_CORES and "cores" not in proposal.model.scenario.fixed:
        texts.append(f"No more than {MOST_CORES} cores per sample were tried.")
    return texts


def _life_out_of_range(scenario: Scenario) -> list[str]:
    rule = scenario.standard
    life = scenario.crediting_years
    if life is None:
        return []
    if rule.permanence_discounts and life > scenario.permanence:
        return [
            f"A crediting period of {life:g} years is longer than the {scenario.permanence} years "
            "of permanence, for which the carbon must be kept."
        ]
    if rule.life is None:
        return []
    shortest, longest = rule.life
    if shortest <= life <= longest:
        return []
    return [
        f"A crediting period of {life:g} years is outside the {shortest:g} to {longest:g} years "
        f"that {rule.title} allows."
    ]


def _implausible(scenario: Scenario) -> list[str]:
    can_judge_money = scenario.currency.strip().upper() in _LIKE_THE_EURO
    texts = []
    for name, value in scenario.in_effect().items():
        parameter = INPUTS[name]
        if isinstance(value, str) or not value:
            continue
        if can_judge_money or not parameter.is_money:
            texts += _beyond_the_plausible(parameter, value, scenario.units)
    return texts


def _beyond_the_plausible(parameter: Parameter, value: float, units: Units) -> list[str]:
    if parameter.plausible is None:
        return []
    low, high = parameter.plausible
    if value > high:
        bound = f"above {units.show(parameter, high)}"
    elif value < low:
        bound = f"below {units.show(parameter, low)}"
    else:
        return []
    stated = f"{units.parameter(parameter).caption} is {units.show(parameter, value)}"
    return [f"Check this input. {stated}, and is rarely {bound}."]


def _contradictory(scenario: Scenario) -> list[str]:
    models = [alternative.model for alternative in open_alternatives(scenario)]
    tightest = min(models, key=_residual_variance)
    texts = []
    if contradictions.cores_vary_too_much(tightest):
        texts.append(_cores_vary_too_much(tightest))
    if contradictions.visits_agree_too_little(tightest):
        texts.append(_visits_agree_too_little(scenario))
    at_odds = [model for model in models if contradictions.fields_vary_too_much(model)]
    if at_odds:
        texts.append(_fields_vary_too_much(min(at_odds, key=_residual_variance)))
    return texts


def _fields_vary_too_much(model: PlanningModel) -> str:
    scenario = model.scenario
    point_variance = 2 * (_residual_variance(model) + scenario.lab_error**2)
    between = scenario.units.with_unit(float(model.between_variances.project) ** 0.5, STOCK)
    point = scenario.units.number(point_variance**0.5, STOCK)
    return (
        f"{_CONTRADICTION} Over {years(scenario.years)}, the changes of whole fields would differ "
        f"by {between}, which is more than the {point} by which those of single "
        "points do. The larger is used. Check the spread between fields, the variance and the "
        "correlation between visits."
    )


def _residual_variance(model: PlanningModel) -> float:
    return float(contradictions.smallest_residual_variance(model))


def _cores_vary_too_much(model: PlanningModel) -> str:
    scenario = model.scenario
    design = "the map and the strata leave"
    others = "the variance and r²"
    if model.design.revisits:
        design = "revisiting leaves"
        others = "the variance and the correlation between visits"
    consequence = "Where that is so, single cores are advised."
    if "cores" in scenario.fixed and scenario.cores > 1:
        consequence = (
            f"So the standard error for your {scenario.cores} cores is too good to be true."
        )
    between_cores = scenario.units.with_unit(scenario.core_sd, STOCK)
    residual = scenario.units.number(_residual_variance(model) ** 0.5, STOCK)
    return (
        f"{_CONTRADICTION} The spread between cores, {between_cores}, is more than the {residual} "
        f"that {design} in all, although it is a part of that. {consequence} Check that spread, "
        f"{others}."
    )


def _visits_agree_too_little(scenario: Scenario) -> str:
    least = float(contradictions.least_correlation(scenario.r2, scenario.r2_change))
    return (
        f"{_CONTRADICTION} A map with an r² of {scenario.r2:g} at both visits means a correlation "
        f"between visits of at least {least:.3g}, not {scenario.correlation:g}. So new points are "
        "not advised on the strength of that map. Check the correlation and r²."
    )


def _outside_their_ranges(scenario: Scenario) -> list[str]:
    texts = []
    for name in UNCERTAIN_INPUTS:
        low, high = scenario.ends(name)
        value = getattr(scenario, name)
        is_below = low is not None and value < low
        is_above = high is not None and value > high
        if not (is_below or is_above):
            continue
        stated = f"{INPUTS[name].label} is {value * scenario.units.factor(INPUTS[name].unit):.4g}"
        if name == "variance":  # the page asks for it as a spread
            stated = f"{SPREAD.label} is {value**0.5 * scenario.units.factor(STOCK):.4g}"
        texts.append(
            f"{stated}, outside the range that you gave it. The range was stretched to reach it, "
            "so the doubt is all on one side. Check both."
        )
    return texts
