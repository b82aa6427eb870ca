"""The money and the risk of a plan, in words and tables."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from mrvcore.economics import Proposal, Scenario, advise
from mrvcore.economics.doubt import ranges
from mrvcore.economics.hindsight import DRAWS, NO_PROJECT, hindsight
from mrvcore.economics.risk import DOUBTS, PROJECTS, simulate_risk, swings
from mrvcore.economics.scenario import INPUTS
from mrvcore.economics.sensitivity import by_interval, compared_life
from mrvcore.report.advice_tables import assumptions, figure_rows
from mrvcore.report.spreadsheets import Rows
from mrvcore.wording import about, chance, level, listing, money, percent, years

CASH_COLUMNS = {
    "sales": "Sales",
    "farmer_share": "Farmers' share",
    "farmer_payment": "Farmers' pay",
    "sampling": "Sampling",
    "verification": "Verification",
    "setup": "Map and fixed costs",
}
RISK_METHOD = (
    f"From {PROJECTS:,} simulated projects that all run this survey, so a chance is good to about "
    "one point. An interval that shows a loss earns nothing, and repays nothing."
)


class Headline(NamedTuple):
    label: str
    value: str
    note: str


def headlines(proposal: Proposal) -> list[Headline]:
    s, risk, cash = proposal.model.scenario, simulate_risk(proposal), proposal.cash_flow
    low, high = map(about, risk.likely_range)
    doubted = "your ranges and luck" if ranges(s) else "sampling luck alone"
    covered = ["two campaigns", *["the map"] * bool(proposal.model.map_cost)]
    covered += ["fixed costs"] * bool(s.fixed_costs)
    later = f"; each later one {about(proposal.campaign_cost)}" * (s.periods > 1)
    payback = "Never" if cash.payback_year is None else f"Year {cash.payback_year:g}"
    return [
        Headline(
            f"Net present value, {s.currency}", about(proposal.npv), f"90 % range: {low} to {high}"
        ),
        Headline("Chance of a loss", chance(risk.chance_of_loss), f"from {doubted}"),
        Headline(
            f"Survey cost, {s.currency}", money(proposal.cost), f"for {listing(covered)}{later}"
        ),
        Headline(
            "Payback",
            payback,
            f"undiscounted; up to {about(cash.most_at_risk, s.currency)} at risk",
        ),
    ]


def basis(proposal: Proposal) -> str:
    """The assumptions without which a value means nothing."""
    s = proposal.model.scenario
    pay = [f"{s.farmer_payment or 0:,g} {s.currency} per ha a year"] * bool(s.farmer_payment)
    pay += [f"{level(s.farmer_share)} of sales"] * bool(s.farmer_share)
    parts = [
        f"{INPUTS['area'].show(s.area)} ha store {s.rate:g} t C/ha a year",
        *[f"visits {years(s.years)} apart correlate by {s.correlation:g}"] * proposal.revisits,
        f"a credit sells for {INPUTS['price'].show(s.price)} {s.currency}",
        f"the buffer is {level(s.buffer)}",
        *[f"farmers get {listing(pay)}"] * bool(pay),
        *[f"the discount rate is {level(s.discount)}"] * bool(s.discount),
    ]
    return f"Assumed: {'; '.join(parts)}."


def precision_risk(proposal: Proposal) -> list[str]:
    """A sentence, if the standard has a precision test."""
    s, share = proposal.model.scenario, simulate_risk(proposal).chance_of_imprecision
    if share is None:
        return []
    return [
        f"The chance of failing the precision test of {s.standard.title}"
        f"{' at least once' * (s.periods > 1)} is {chance(share)}."
        + " A failure earns nothing."
        * (share >= 0.01)
    ]


def cash_summary(proposal: Proposal) -> Rows:
    s, cash = proposal.model.scenario, proposal.cash_flow

    def per_credit(amount: float | None) -> str:
        return "no credits are kept" if amount is None else f"{amount:,.2f} {s.currency}"

    figures = {
        f"Net present value at {level(s.discount)}": money(cash.npv, s.currency),
        "Payback year": "never" if cash.payback_year is None else f"{cash.payback_year:g}",
        "Most money at risk": money(cash.most_at_risk, s.currency),
        "Credits": money(cash.credits, "t CO2e"),
        "Cost per credit": per_credit(cash.cost_per_credit),
        "Break-even credit price": per_credit(proposal.break_even_price),
    }
    return figure_rows(f"Over {years(s.life)}", figures)


def cash_table(proposal: Proposal) -> Rows:
    """The years and the columns in which money moves. Costs are negative."""
    cash = proposal.cash_flow
    used = [name for name in CASH_COLUMNS if any(getattr(year, name) for year in cash.years)]
    return [
        {"Year": f"{year.year:g}"}
        | {CASH_COLUMNS[n]: money(getattr(year, n) * (1 if n == "sales" else -1)) for n in used}
        | {"Net": money(year.net), "Running total": money(balance)}
        | {"Present value": money(year.discounted)}
        for year, balance in zip(cash.years, cash.balances, strict=True)
        if any(getattr(year, name) for name in used)
    ]


def intervals_table(scenario: Scenario) -> Rows:
    return [
        {
            "Re-measure every": years(rhythm.years),
            "Plan": p.title if (p := rhythm.proposal) else rhythm.obstacle,
            "Samples": f"{p.n:,}" if p else "",
            "Deduction": percent(p.outcome.deduction) if p else "",
            "Years credited": f"{p.model.scenario.life:g}" if p else "",
            f"Value, {scenario.currency}": about(p.npv) if p else "",
            f"Most at risk, {scenario.currency}": about(p.cash_flow.most_at_risk) if p else "",
        }
        for rhythm in by_interval(scenario)
    ]


def intervals_note(scenario: Scenario) -> str:
    life = f"Compared over {years(compared_life(scenario))}"
    life += ", since you gave no crediting period" * (scenario.crediting_years is None)
    return f"{life}. Each row has its own best survey, and the same correlation between visits."


def risk_findings(scenario: Scenario, proposal: Proposal) -> list[str]:
    risk, currency = simulate_risk(proposal), scenario.currency
    low, high = risk.likely_range
    findings = [
        f"Nine projects in ten end between {about(low)} and {about(high, currency)}, and the "
        f"typical one at {about(risk.median)}. "
        f"The chance of a loss is {chance(risk.chance_of_loss)}."
    ]
    if risk.mean - risk.median > 0.1 * abs(risk.median):
        findings.append(
            f"The average is {about(risk.mean)}, but do not plan on it: a few lucky projects lift "
            "it, since an overestimate is paid and a measured loss is never charged."
        )
    findings += precision_risk(proposal)
    if ranges(scenario):
        findings += [f"{DOUBTS[next(iter(swings(proposal)))]} matters most.", _change(scenario)]
    else:
        findings.append("No input has a range yet, so this is the luck of the draw alone.")
    over = chance(risk.chance_of_over_crediting)
    return [*findings, f"The chance that an interval is credited more than it stored is {over}."]


def _change(scenario: Scenario) -> str:
    known = hindsight(scenario)
    assert known is not None
    text = (
        "If the true inputs were known, the recommendation would change in "
        f"{chance(known.chance_of_change)} of {DRAWS} cases"
    )
    if others := [title for title in known.shares if title != known.advised]:
        other = "not starting at all" if others[0] == NO_PROJECT else f"“{others[0]}”"
        text += f", most often to {other}"
    if known.sizes and known.sizes[0] < known.sizes[1]:
        low, high = known.sizes
        text += f". Where it holds, the best n is between {low:,} and {high:,} nine times in ten"
    return f"{text}."


def left_out(s: Scenario) -> list[str]:
    unentered = {
        "farmers' pay": not s.pays_farmers,
        "verification costs": not s.verification_cost,
        "fixed costs": not s.fixed_costs,
        "discounting": not s.discount,
        "doubt about the inputs": not ranges(s),
    }
    missing = listing(name for name, is_missing in unentered.items() if is_missing)
    return [
        *[f"Not entered, and so counted as nothing: {missing}."] * bool(missing),
        "Not modelled: tax, inflation, a rate that slows with time, other greenhouse gases, "
        "leakage, renting control sites, and repaying credits after a reversal.",
    ]


def comparison_table(title: str, scenario: Scenario, pinned: Mapping[str, Scenario]) -> Rows:
    """A row for the scenario, then one for each that is pinned."""

    def row(name: str, s: Scenario) -> dict[str, str]:
        p = advise(s).recommendation
        return {
            "Scenario": name,
            "Where it differs": "; ".join(_differences(s, scenario)),
            "Plan": p.title if p else "None works",
            "Samples": f"{p.n:,}" if p else "",
            "Value": about(p.npv, s.currency) if p else "",
            "Chance of a loss": chance(simulate_risk(p).chance_of_loss) if p else "",
        }

    return [row(*entry) for entry in [(title, scenario), *pinned.items()]]


def _differences(s: Scenario, other: Scenario) -> Iterator[str]:
    no_ranges = bool(ranges(other)) and not ranges(s)
    own, others = assumptions(s), assumptions(other)
    for name, parameter in INPUTS.items():
        if own.get(name) != others.get(name) and not (
            no_ranges and name.endswith(("_low", "_high"))
        ):
            unset = parameter.blank or (
                "none" if parameter.default is None else "left to the search"
            )
            yield f"{parameter.caption}: {parameter.show(own[name]) if name in own else unset}"
    yield from ["no ranges"] * no_ranges
