"""The brief for a board. Its first printed page stands alone."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from urllib.parse import urlencode

from mrvcore.charts import cash as cash_charts
from mrvcore.charts.economics import ranking_chart
from mrvcore.economics import Advice, Proposal, Scenario, advise
from mrvcore.economics.doubt import ranges
from mrvcore.economics.proposal import FIELD_WORK
from mrvcore.parameters import spelled
from mrvcore.report import advice_tables as tables
from mrvcore.report import business_case as case
from mrvcore.report.commands import command
from mrvcore.report.document import Section, html_document
from mrvcore.report.spreadsheets import Rows

LOCAL_PAGE = "http://127.0.0.1:8501/economics"
MODEL = (
    "change = rate × years between campaigns, in t C/ha",
    "credits = area × change × 44/12 × (1 − deduction) × (1 − buffer), in t CO2e per interval",
    "value = sales − farmers − sampling − verification − map − fixed costs, each year discounted",
)


def brief(
    scenario: Scenario, pinned: Mapping[str, Scenario] | None = None, page: str = LOCAL_PAGE
) -> str:
    advice, section = advise(scenario), partial(Section, compact=True)
    assumptions = section(
        "Assumptions",
        tables.rule_notes(scenario),
        [tables.assumptions_table(advice.scenario)],
        MODEL,
        new_page=advice.proposal is not None,
    )
    sections = [section("", items=advice.warnings), assumptions]
    if proposal := advice.proposal:
        sections = [*_first_page(advice, proposal), assumptions, *_reasons(advice, proposal)]
    if pinned:
        compared = case.comparison_table("This brief", scenario, pinned)
        sections.append(section("Pinned scenarios", tables=[compared]))
    query = urlencode({name: spelled(value) for name, value in scenario.changed().items()})
    link = f"{page}?{query}".removesuffix("?")
    sections.append(section("To open this again", links=[link], code=[plan_command(scenario)]))
    return html_document(scenario.name or "Soil carbon project", advice.summary, sections)


def plan_command(scenario: Scenario) -> str:
    """The buffer is always given, since the command would otherwise take the standard's own."""
    return command("plan", **scenario.changed() | {"buffer": scenario.buffer})


def _first_page(advice: Advice, proposal: Proposal) -> Iterator[Section]:
    s, cash = advice.scenario, cash_charts.cash_chart(proposal, with_range=False)
    yield Section(
        "",
        [*filter(None, [advice.proviso]), case.basis(proposal)],
        figures=case.headlines(proposal),
        items=advice.warnings,
        charts=[replace(cash, layout=cash.layout | {"height": 260})],
        compact=True,
    )
    conditions = _conditions(proposal)
    remarks = case.precision_risk(proposal) if conditions else ["Your own rule sets none."]
    yield Section("The standard's conditions", remarks, [conditions], compact=True)
    yield Section("What is left out", items=case.left_out(s), compact=True)


def _conditions(proposal: Proposal) -> Rows:
    """Those that only the field work can meet share a row."""
    standard, findings = proposal.model.scenario.standard.title, proposal.findings
    entries = [
        (finding.status, f"It{finding.sentence.removeprefix(standard)}")
        for finding in findings
        if finding.fact != FIELD_WORK
    ]
    if later := [f.condition.demand for f in findings if f.fact == FIELD_WORK]:
        entries.append(("in\u00a0the\u00a0field", f"It {'; it '.join(later)}."))
    return [{"Status": status, standard: text} for status, text in entries]


def _reasons(advice: Advice, proposal: Proposal) -> Iterator[Section]:
    s, section = advice.scenario, partial(Section, compact=True)
    yield section(
        "The alternatives",
        advice.notes,
        [tables.alternatives_table(advice), tables.survey_table(proposal)],
        charts=[ranking_chart(advice)],
    )
    doubts = [cash_charts.doubts_chart(proposal)] if ranges(s) else []
    yield section(
        "How sure is it?",
        [*case.risk_findings(s, proposal), case.RISK_METHOD],
        charts=[cash_charts.risk_chart(proposal), *doubts],
    )
    cash = [case.cash_summary(proposal), case.cash_table(proposal)]
    yield section(f"Cash by year, in {s.currency}", tables=cash)
    yield section("How often to re-measure", [case.intervals_note(s)], [case.intervals_table(s)])
