"""The tabs that explain the recommendation, a question each."""

import streamlit as st

from mrvcore.charts import cash as cash_charts
from mrvcore.charts.economics import WHAT_IFS, ranking_chart
from mrvcore.economics import Advice, Proposal
from mrvcore.economics.doubt import ranges
from mrvcore.report import advice_tables as tables
from mrvcore.report import business_case as case
from mrvcore.report.brief import MODEL
from mrvcore.report.conditions import conditions_table
from mrvcore.ui import show


def choice(advice: Advice, proposal: Proposal) -> None:
    show.chart(ranking_chart(advice))
    st.markdown(show.bullets(advice.notes))
    sizes = st.expander("Each plan's samples and cost", on_change="rerun", type="compact")
    if sizes.open:
        with sizes:
            show.table(tables.alternatives_table(advice), "alternatives.csv")
            show.table(tables.survey_table(proposal), "survey.csv")


def cash(advice: Advice, proposal: Proposal) -> None:
    s = advice.scenario
    left, right = st.columns([0.6, 0.4], gap="medium")
    with left:
        show.chart(cash_charts.cash_chart(proposal))
    with right:
        show.table(case.cash_summary(proposal))
    st.markdown("**How often should you re-measure?**")
    show.table(case.intervals_table(s))
    st.caption(show.escaped(case.intervals_note(s)))
    st.markdown(show.bullets(case.left_out(s)))
    detail = st.expander(
        "Where does the money go, year by year?", on_change="rerun", type="compact"
    )
    if detail.open:
        with detail:
            show.chart(cash_charts.waterfall_chart(proposal))
            show.table(case.cash_table(proposal), "cash-flow.csv")


def risk(advice: Advice, proposal: Proposal) -> None:
    st.markdown(show.bullets(case.risk_findings(advice.scenario, proposal)))
    doubts = [cash_charts.doubts_chart(proposal)] if ranges(advice.scenario) else []
    show.charts([cash_charts.risk_chart(proposal), *doubts])
    st.caption(case.RISK_METHOD)


def conditions(advice: Advice, proposal: Proposal) -> None:
    st.markdown(show.escaped(tables.verdict(proposal)))
    show.table(conditions_table(proposal.findings), "conditions.csv")
    st.markdown(show.bullets([*tables.rule_notes(advice.scenario), *MODEL]))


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
