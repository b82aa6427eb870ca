"""The brief for a board. Its first printed page stands alone."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from urllib.parse import urlencode

from mrvcore.charts.cash import cash_chart, risk_charts
from mrvcore.charts.economics import ranking_chart
from mrvcore.economics import Advice, Proposal, Scenario, advise
from mrvcore.economics.formula.admission import FIELD_WORK
from mrvcore.explain.planning import business_case, risk
from mrvcore.numerals import spelled
from mrvcore.report import advice_tables, cash_tables
from mrvcore.report.commands import command
from mrvcore.report.conditions import provisions_table
from mrvcore.report.document import Section, html_document
from mrvcore.report.pinned_scenarios import comparison_table
from mrvcore.report.spreadsheets import Rows

LOCAL_PAGE = "http://127.0.0.1:8501/economics"
_section = partial(Section, compact=True)


def brief(
    scenario: Scenario, pinned: Mapping[str, Scenario] | None = None, page: str = LOCAL_PAGE
) -> str:
    """One HTML file. `page` is the address of Economics, to which the brief links."""
    advice = advise(scenario)
    proposal = advice.proposal
    if proposal is None:
        sections = [_section("", items=advice.warnings), _assumptions(advice)]
    else:
        sections = [
            *_first_page(advice, proposal),
            _assumptions(advice),
            *_reasons(advice, proposal),
        ]
    if pinned:
        compared = comparison_table("This brief", scenario, pinned)
        sections.append(_section("Pinned scenarios", tables=[compared]))
    sections.append(_to_open_again(scenario, page))
    return html_document(scenario.name or "Soil carbon project", advice.summary, sections)


def plan_command(scenario: Scenario) -> str:
    """The buffer is always given, since the command would otherwise take the standard's own."""
    in_effect = scenario.in_effect()
    inputs = {name: value for name, value in scenario.changed().items() if name in in_effect}
    return command("plan", **inputs | {"buffer": scenario.buffer})


def _first_page(advice: Advice, proposal: Proposal) -> list[Section]:
    paragraphs = [business_case.basis(proposal)]
    if advice.proviso:
        paragraphs.insert(0, advice.proviso)
    cash = cash_chart(proposal, with_range=False)
    overview = _section(
        "",
        paragraphs,
        figures=business_case.key_figures(proposal),
        items=advice.warnings,
        charts=[replace(cash, layout=cash.layout | {"height": 260})],
    )
    conditions = _section("The standard's conditions", ["Your own rule sets none."])
    if proposal.findings:
        conditions = replace(conditions, paragraphs=(), tables=[_conditions_table(proposal)])
    left_out = _section("What is left out", items=business_case.left_out(advice.scenario))
    return [overview, conditions, left_out]


def _conditions_table(proposal: Proposal) -> Rows:
    """Those that only the field work can meet share a row."""
    standard = proposal.model.scenario.standard.title
    rows = []
    for_the_field = []
    for finding in proposal.findings:
        if finding.fact == FIELD_WORK:
            for_the_field.append(finding.condition.demand)
        else:
            demand = finding.sentence.removeprefix(standard)
            rows.append({"Status": finding.status, standard: f"It{demand}"})
    if for_the_field:
        demands = "; it ".join(for_the_field)
        rows.append({"Status": "in\u00a0the\u00a0field", standard: f"It {demands}."})
    return rows


def _assumptions(advice: Advice) -> Section:
    return _section(
        "Assumptions",
        business_case.rule_notes(advice.scenario),
        [advice_tables.assumptions_table(advice.scenario)],
        business_case.FORMULAS,
        new_page=advice.proposal is not None,
    )


def _reasons(advice: Advice, proposal: Proposal) -> list[Section]:
    scenario = advice.scenario
    sections = [
        _section(
            "The alternatives",
            advice.notes,
            [advice_tables.alternatives_table(advice), advice_tables.survey_table(proposal)],
            charts=[ranking_chart(advice)],
        ),
        _section(
            "How sure is it?",
            [*risk.risk_findings(scenario, proposal), risk.RISK_METHOD],
            charts=risk_charts(proposal),
        ),
        _section("Credits by period, as planned", tables=[cash_tables.ledger_table(proposal)]),
        _section(
            f"Cash by year, in {scenario.currency}",
            tables=[cash_tables.cash_summary(proposal), cash_tables.cash_table(proposal)],
        ),
        _section(
            "How often to re-measure",
            [business_case.intervals_note(scenario)],
            [cash_tables.intervals_table(scenario)],
        ),
    ]
    provisions = provisions_table(scenario.standard)
    if provisions:
        floor = risk.precision_floor(proposal)
        sections.append(_section("What else the standard says", floor, [provisions]))
    return sections


def _to_open_again(scenario: Scenario, page: str) -> Section:
    query = urlencode({name: spelled(value) for name, value in scenario.changed().items()})
    link = f"{page}?{query}".removesuffix("?")
    return _section("To open this again", links=[link], code=[plan_command(scenario)])
