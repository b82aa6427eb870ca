"""The "Solve for" tab: sample sizes for a test or a margin, and the paper's comparison."""

import streamlit as st

from mrvcore.economics import Advice, Proposal, plan
from mrvcore.economics.planning import n_for_targets
from mrvcore.report import advice_tables, plan_tables
from mrvcore.ui import controls, settings, show


def draw(advice: Advice, proposal: Proposal) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name in ("margin", "power", "alpha"):
            controls.typed(name)
        controls.choice("test")
    targets = st.container()
    st.markdown("**The paper's comparison**")
    st.caption(
        "A simple random sample of single cores over one interval, with only the control samples "
        "that you fixed. Most standards do not admit it."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls.typed("n")
        controls.choice("design")
    settings.require_accepted()
    margin, simple = settings.get("margin"), plan(advice.asked)
    with targets:
        show.table(advice_tables.targets_table(proposal, margin), "targets.csv")
    solved = plan_tables.targets_table(n_for_targets(advice.asked, margin=margin))
    show.table(plan_tables.outcome_table(simple, at_optimum=True), "at-the-optimum.csv")
    show.table(plan_tables.outcome_table(simple, at_optimum=False), "at-your-n.csv")
    show.table([*plan_tables.solved_table(simple), *solved], "solved.csv")
    st.caption(show.bullets(text for text in simple.warnings if text not in advice.warnings))
