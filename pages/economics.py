"""Economics: which survey to run, and whether the project pays."""

import streamlit as st

from mrvcore.economics import Advice, Scenario, advise
from mrvcore.explain.planning.business_case import key_figures
from mrvcore.explain.planning.notes import on_idle_inputs, on_measured_r2
from mrvcore.report.brief import brief
from mrvcore.report.file_names import named_after
from mrvcore.report.workbook import workbook
from mrvcore.ui import controls, frame, measured, settings, show
from mrvcore.ui.economics import answers, inputs, scenarios, solving
from mrvcore.wording import listing

CASH = "When does it pay?"
RISK = "How sure is it?"
TABS = {
    "Which plan?": answers.choice,
    CASH: answers.cash,
    RISK: answers.risk,
    "Is it admitted?": answers.conditions,
    "What if?": answers.what_if,
    "Solve for": solving.draw,
    "Compare and save": scenarios.draw,
}
INPUTS_OF = {CASH: inputs.LIFE, RISK: inputs.RANGES}


def offer_remedies(advice: Advice) -> None:
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown(show.escaped(advice.proviso), width="stretch")
        label = show.escaped(listing(remedy.action for remedy in advice.remedies))
        st.button(label, type="primary", on_click=settings.update, args=(advice.changes,))


def offer_the_usual_buffer(scenario: Scenario) -> None:
    """A link that names only a standard keeps the default buffer, which may not be that one's."""
    usual = scenario.standard.usual_buffer
    if usual is None or scenario.buffer == usual:
        return
    if scenario.buffer < usual or "buffer" not in scenario.changed():
        label = f"Use the usual buffer of {usual:g}, not {scenario.buffer:g}"
        st.button(label, on_click=settings.update, args=({"buffer": usual},))


def cautions(advice: Advice) -> None:
    show.warnings(advice.warnings)
    offer_the_usual_buffer(advice.scenario)
    if advice.remedies and advice.proposal:
        offer_remedies(advice)
    for name in ("r2", "r2_change"):
        r2_range = measured.r2_range(name)
        if r2_range:
            st.info(show.escaped(on_measured_r2(advice.scenario, name, r2_range)))


def downloads() -> None:
    latest = settings.scenario_reader()
    pinned = scenarios.pinned()
    address = settings.address()
    with st.container(horizontal=True, vertical_alignment="center"):
        controls.text("name", placeholder="Project name", label_visibility="collapsed")
        name = settings.get("name")
        show.download(
            "Download the brief",
            named_after(name, "brief.html"),
            lambda: brief(latest(), pinned, address),
            "primary",
        )
        show.download(
            "Download the workbook",
            named_after(name, "cash-flow.xlsx"),
            lambda: workbook(advise(latest())),
        )


def answer() -> None:
    advice = advise(settings.scenario())
    page.say(advice.summary)
    with st.container(key="cautions"):
        cautions(advice)
    proposal = advice.proposal
    if proposal is None:
        return
    with st.container(key="headlines"):
        show.figures(*key_figures(proposal))
        for text in on_idle_inputs(proposal, advice.asked.changed()):
            st.caption(text)
        if not settings.is_on("projector"):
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
