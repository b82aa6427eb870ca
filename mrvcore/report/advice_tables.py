"""The recommendation as tables, the same on the page, in the brief and on the command line."""

from collections.abc import Mapping

from mrvcore.economics import Advice, Proposal, Scenario, solve
from mrvcore.economics.assumptions.choices import FIXABLE
from mrvcore.economics.assumptions.declaring import MOST_MONEY
from mrvcore.economics.choice import Alternative
from mrvcore.economics.proposal import FIELD_WORK
from mrvcore.economics.scenario import INPUTS
from mrvcore.parameters import Parameter
from mrvcore.report.plan_tables import reached
from mrvcore.report.spreadsheets import Rows
from mrvcore.wording import about, level, listing, money, percent, rounded


def figure_rows(corner: str, figures: Mapping[str, str]) -> Rows:
    return [{corner: name, "Figure": figure} for name, figure in figures.items()]


def alternatives_table(advice: Advice) -> Rows:
    currency = advice.scenario.currency

    def row(alternative: Alternative) -> dict[str, str]:
        p = alternative.proposal
        return {
            "Plan": alternative.title,
            "Samples": f"{p.n:,}" if p else "",
            "Controls": f"{p.control_n:,}" if p else "",
            "Cores": str(p.cores) if p else "",
            f"Cost, {currency}": about(p.cost) if p else "",
            f"Value, {currency}": about(p.npv) if p else "none fits",
            "Standing": advice.standing(alternative),
        }

    return [row(alternative) for alternative in advice.ranking]


def verdict(proposal: Proposal) -> str:
    """Whether the standard admits the plan."""
    standard, findings = proposal.model.scenario.standard.title, proposal.findings
    if not findings:
        return f"{standard} sets no conditions on the survey."
    if not proposal.admission.admitted:
        return f"That is unsettled. {proposal.admission.why}"
    text = f"Yes: the plan meets every known condition of {standard} that a plan can meet."
    later = listing(f.condition.topic.lower() for f in findings if f.fact == FIELD_WORK)
    return f"{text} The field work must see to {later}." if later else text


def survey_table(proposal: Proposal) -> Rows:
    outcome, currency = proposal.outcome, proposal.model.scenario.currency
    figures = {
        "Samples per campaign": f"{proposal.n:,}",
        "Control samples per campaign": f"{proposal.control_n:,}",
        "Strata": str(proposal.strata),
        "Cores per sample": str(proposal.cores),
        "Cost of a campaign": money(proposal.campaign_cost, currency),
        "Expected change per interval": f"{proposal.model.scenario.change:.3g} t C/ha",
        "Its standard error": f"{rounded(outcome.se, digits=3)} t C/ha",
        "Deduction": percent(outcome.deduction, 1),
        "Credits per interval": money(outcome.credits, "t CO2e"),
    }
    return figure_rows("The survey", figures)


def targets_table(proposal: Proposal, margin: float) -> Rows:
    """What the recommended design needs for a test or a margin, and what it detects as planned."""
    model, s = proposal.model, proposal.model.scenario
    detectable = solve.detectable_change(model, proposal.n)
    figures = {
        f"Samples for {level(s.power)} power": reached(solve.n_for_power(model)),
        f"Samples for a margin of ±{margin:g} t C/ha": reached(solve.n_for_margin(model, margin)),
        f"Smallest detectable change at n = {proposal.n:,}, t C/ha": rounded(detectable, digits=3),
        f"Years until detectable at n = {proposal.n:,}": rounded(detectable / s.rate),
    }
    return figure_rows(proposal.title, figures)


def assumptions(scenario: Scenario) -> dict[str, object]:
    """Sizes and points that the search chooses are no assumptions, and nor is a test's level."""
    idle = {"name", "fix", "alpha", "power", "test"} | (FIXABLE.keys() - scenario.fixed)
    idle |= set() if scenario.control_n else {"control_n"}
    return {name: value for name, value in scenario.in_effect().items() if name not in idle}


def assumptions_table(scenario: Scenario) -> Rows:
    def unit(parameter: Parameter) -> str:
        bare = {"in years": "years", "as a share": "", "in total": ""}
        text = bare.get(parameter.unit, parameter.unit)
        is_money = parameter.is_money or parameter.high == MOST_MONEY
        return f"{scenario.currency} {text}".strip() if is_money else text

    return [
        {"Input": INPUTS[name].label, "Value": INPUTS[name].show(value), "Unit": unit(INPUTS[name])}
        for name, value in assumptions(scenario).items()
    ]


def rule_notes(scenario: Scenario) -> list[str]:
    rule = scenario.standard
    return [
        f"{rule.title}: deduction = {rule.formula}, held between 0 and 1.",
        f"Source: {rule.source}",
        *[f"Second-hand: {rule.second_hand}."] * bool(rule.second_hand),
    ]
