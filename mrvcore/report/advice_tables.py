"""The recommendation as tables, the same on the page, in the brief and on the command line."""

from collections.abc import Mapping

from mrvcore.economics import Advice, Proposal, Scenario
from mrvcore.economics.assumptions.choices import FIXABLE
from mrvcore.economics.assumptions.declaring import is_amount
from mrvcore.economics.assumptions.scenario import INPUTS, InputValue
from mrvcore.economics.assumptions.units import STOCK
from mrvcore.economics.optimum import solving
from mrvcore.economics.optimum.alternatives import Alternative
from mrvcore.parameters import Parameter
from mrvcore.report.plan_tables import size_text
from mrvcore.report.spreadsheets import Rows
from mrvcore.wording import about, level, money, percent, rounded

_BARE_UNITS = {"in years": "years", "as a share": "", "in total": ""}


def figure_rows(corner: str, figures: Mapping[str, str]) -> Rows:
    return [{corner: name, "Figure": figure} for name, figure in figures.items()]


def alternatives_table(advice: Advice) -> Rows:
    currency = advice.scenario.currency
    headings = ["Samples", "Controls", "Cores", f"Cost, {currency}", f"Value, {currency}"]
    rows = []
    for alternative in advice.ranking:
        figures = dict(zip(headings, _figures_of(alternative), strict=True))
        rows.append(
            {"Plan": alternative.title, **figures, "Standing": advice.standing(alternative)}
        )
    return rows


def _figures_of(alternative: Alternative) -> list[str]:
    proposal = alternative.proposal
    if proposal is None:
        return ["", "", "", "", "none fits"]
    sizes = [f"{proposal.n:,}", f"{proposal.control_n:,}", str(proposal.cores)]
    return [*sizes, about(proposal.cost), about(proposal.npv)]


def survey_table(proposal: Proposal) -> Rows:
    scenario = proposal.model.scenario
    outcome = proposal.outcome
    figures = {
        "Samples per campaign": f"{proposal.n:,}",
        "Control samples per campaign": f"{proposal.control_n:,}",
        **_cluster_figures(proposal),
        "Strata": str(proposal.strata),
        "Cores per sample": str(proposal.cores),
        "Cost of a campaign": money(proposal.campaign_cost, scenario.currency),
        "Expected change per interval": scenario.units.with_unit(scenario.change, STOCK),
        "Its standard error": scenario.units.with_unit(outcome.se, STOCK),
        "Deduction": percent(outcome.deduction, 1),
        "Credits per interval": money(outcome.credits, "t CO2e"),
    }
    return figure_rows("The survey", figures)


def _cluster_figures(proposal: Proposal) -> dict[str, str]:
    figures = {}
    if proposal.points_per_field:
        figures["Draws of a field"] = f"{proposal.field_draws:,}"
        figures["Different fields, about"] = f"{proposal.fields_entered:,}"
        figures["Points for each draw"] = f"{proposal.points_per_field:,}"
    if proposal.control_sites:
        figures["Control sites"] = f"{proposal.control_sites:,}"
    return figures


def targets_table(proposal: Proposal, margin: float) -> Rows:
    """What the recommended design needs for a test or a margin, and what it detects as planned."""
    model = proposal.model
    scenario = model.scenario
    n_for_power = solving.n_for_power(model)
    n_for_margin = solving.n_for_margin(model, margin)
    detectable = solving.detectable_change(model, proposal.n)
    units = scenario.units
    stock = units.label(STOCK)
    figures = {
        f"Samples for {level(scenario.power)} power": size_text(n_for_power),
        f"Samples for a margin of ±{units.converted(margin, STOCK):g} {stock}": size_text(
            n_for_margin
        ),
        f"Smallest detectable change at n = {proposal.n:,}, {stock}": units.number(
            detectable, STOCK
        ),
        f"Years until detectable at n = {proposal.n:,}": rounded(detectable / scenario.rate),
    }
    return figure_rows(proposal.title, figures)


def assumptions(scenario: Scenario) -> dict[str, InputValue]:
    """Sizes and points that the optimiser chooses are no assumptions, and nor is a test's level."""
    others = {"name", "fix", "alpha", "power", "test", "area_unit", "carbon_unit"}
    others |= FIXABLE.keys() - scenario.fixed
    if not scenario.control_n:
        others.add("control_n")
    return {name: value for name, value in scenario.in_effect().items() if name not in others}


def assumptions_table(scenario: Scenario) -> Rows:
    rows = []
    for name, value in assumptions(scenario).items():
        parameter = INPUTS[name]
        unit = _unit(scenario.units.parameter(parameter), scenario.currency)
        shown = scenario.units.show(parameter, value)
        rows.append({"Input": parameter.label, "Value": shown, "Unit": unit})
    return rows


def _unit(parameter: Parameter, currency: str) -> str:
    unit = _BARE_UNITS.get(parameter.unit, parameter.unit)
    if is_amount(parameter):
        return f"{currency} {unit}".strip()
    return unit
