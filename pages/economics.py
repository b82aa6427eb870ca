"""Economics: which survey to run, and whether the project pays."""

from dataclasses import replace

import streamlit as st

from mrvcore.economics import Advice, advise
from mrvcore.economics.designs import POINTS
from mrvcore.economics.tipping import map_value
from mrvcore.report.brief import brief
from mrvcore.report.business_case import headlines
from mrvcore.report.workbook import workbook
from mrvcore.ui import carried, controls, frame, settings, show
from mrvcore.ui.economics import answers, inputs, scenarios, solving
from mrvcore.wording import about, listing

CASH, RISK = "When does it pay?", "How sure is it?"
TABS = {
    "Which plan?": answers.choice,
    CASH: answers.cash,
    RISK: answers.risk,
    "Is it admitted?": answers.conditions,
    "What if?": answers.what_if,
    "Solve for": solving.draw,
    "Compare and save": scenarios.draw,
}
INPUTS_OF = {CASH: inputs.LIFE, RISK: inputs.DOUBT}


def remedy(advice: Advice) -> None:
    changes = {name: value for r in advice.remedies for name, value in r.changes.items()}
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown(show.escaped(advice.proviso), width="stretch")
        label = show.escaped(listing(r.action for r in advice.remedies))
        st.button(label, type="primary", on_click=settings.update, args=(changes,))


def measured_range(advice: Advice) -> None:
    s = advice.scenario
    for points in POINTS:
        name = replace(s, design=points).map_input
        if ends := carried.r2_range(name):
            values = (map_value(replace(s, **{name: r2}), points) for r2 in ends)  # type: ignore[arg-type]
            low, high = (about(value.worth if value else 0, s.currency) for value in values)
            note = (
                f"This r² was measured in your samples. Its 95 % range is {ends[0]:.2f} to "
                f"{ends[1]:.2f}, over which the map is worth {low} to {high}."
            )
            st.info(show.escaped(note))


def downloads() -> None:
    latest, pinned, address = settings.scenario_reader(), scenarios.pinned(), settings.address()
    with st.container(horizontal=True, vertical_alignment="center"):
        controls.text("name", placeholder="Project name", label_visibility="collapsed")
        show.download(
            "Download the brief", "brief.html", lambda: brief(latest(), pinned, address), "primary"
        )
        show.download("Download the workbook", "cash-flow.xlsx", lambda: workbook(advise(latest())))


def answer() -> None:
    advice = advise(settings.scenario())
    page.say(advice.summary)
    with st.container(key="cautions"):
        show.warnings(advice.warnings)
        usual = advice.scenario.standard.usual_buffer
        if usual and advice.scenario.buffer < usual:
            label = f"Use the usual buffer of {usual:g}"
            st.button(label, on_click=settings.update, args=({"buffer": usual},))
        if advice.remedies and advice.proposal:
            remedy(advice)
        measured_range(advice)
    if (proposal := advice.proposal) is None:
        return
    with st.container(key="headlines"):
        show.figures(*(show.Figure(*headline) for headline in headlines(proposal)))
        downloads()
    settings.require_accepted()
    tabs = st.tabs(list(TABS), key="tab", on_change="rerun")
    for tab, draw in zip(tabs, TABS.values(), strict=True):
        if tab.open:
            with tab:
                draw(advice, proposal)


frame.begin("economics")
page = frame.layout("Which survey should you run, and does the project pay?", 0.29)
with page.controls:
    inputs.ask(INPUTS_OF.get(st.session_state.get("tab", "")))
page.fill(answer)
