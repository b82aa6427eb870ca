"""The tabs that explain the recommendation, a question each."""

import streamlit as st

from mrvcore.charts import cash as cash_charts
from mrvcore.charts.economics import ranking_chart
from mrvcore.charts.what_ifs import WHAT_IFS
from mrvcore.economics import Advice, Proposal
from mrvcore.explain.planning import business_case
from mrvcore.explain.planning.risk import RISK_METHOD, precision_floor, risk_findings
from mrvcore.explain.planning.verdict import is_it_admitted
from mrvcore.report import advice_tables, cash_tables
from mrvcore.report.conditions import conditions_table, provisions_table
from mrvcore.ui import show


def choice(advice: Advice, proposal: Proposal) -> None:
    show.chart(ranking_chart(advice))
    st.markdown(show.bullets(advice.notes))
    sizes = st.expander("Each plan's samples and cost", on_change="rerun", type="compact")
    if sizes.open:
        with sizes:
            show.table(advice_tables.alternatives_table(advice), "alternatives.csv")
            show.table(advice_tables.survey_table(proposal), "survey.csv")


def cash(advice: Advice, proposal: Proposal) -> None:
    scenario = advice.scenario
    left, right = st.columns([0.6, 0.4], gap="medium")
    with left:
        show.chart(cash_charts.cash_chart(proposal))
    with right:
        show.table(cash_tables.cash_summary(proposal))
    st.markdown("**How often should you re-measure?**")
    show.table(cash_tables.intervals_table(scenario))
    st.caption(show.escaped(business_case.intervals_note(scenario)))
    st.markdown(show.bullets(business_case.left_out(scenario)))
    label = "Where do the credits and the money go, year by year?"
    detail = st.expander(label, on_change="rerun", type="compact")
    if detail.open:
        with detail:
            show.chart(cash_charts.waterfall_chart(proposal))
            show.table(cash_tables.ledger_table(proposal), "ledger.csv")
            show.table(cash_tables.cash_table(proposal), "cash-flow.csv")


def risk(advice: Advice, proposal: Proposal) -> None:
    st.markdown(show.bullets(risk_findings(advice.scenario, proposal)))
    show.charts(cash_charts.risk_charts(proposal))
    st.caption(RISK_METHOD)


def conditions(advice: Advice, proposal: Proposal) -> None:
    scenario = advice.scenario
    st.markdown(show.escaped(is_it_admitted(proposal)))
    show.table(conditions_table(proposal.findings), "conditions.csv")
    notes = [*precision_floor(proposal), *business_case.rule_notes(scenario)]
    st.markdown(show.bullets([*notes, *business_case.FORMULAS]))
    provisions = provisions_table(scenario.standard)
    if provisions:
        st.markdown("**What else does the standard say?**")
        show.table(provisions, "provisions.csv")


def what_if(advice: Advice, proposal: Proposal) -> None:
    first = next(iter(WHAT_IFS))
    question = st.pills(
        "What if",
        list(WHAT_IFS),
        default=first,
        required=True,
        label_visibility="collapsed",
        wrap=True,
        key="what-if",
        persist_state="session",
    )
    show.chart(WHAT_IFS[question or first](advice.scenario, proposal))
