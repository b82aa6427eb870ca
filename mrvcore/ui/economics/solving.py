"""The "Solve for" tab: sample sizes for a test or a margin, and the paper's comparison."""

import streamlit as st

from mrvcore.economics import Advice, Proposal, plan
from mrvcore.economics.optimum.paper import n_for_targets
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
    margin = settings.get("margin")
    with targets:
        show.table(advice_tables.targets_table(proposal, margin), "targets.csv")
    simple = plan(advice.asked)
    sizes = n_for_targets(advice.asked, margin=margin)
    show.table(plan_tables.optimum_table(simple), "at-the-optimum.csv")
    show.table(plan_tables.at_n_table(simple), "at-your-n.csv")
    show.table(plan_tables.solved_table(simple, sizes), "solved.csv")
    st.caption(show.bullets(text for text in simple.warnings if text not in advice.warnings))
