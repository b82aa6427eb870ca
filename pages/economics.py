"""Economics: how many samples to take, what the map is worth, and whether the project pays."""

import streamlit as st

from mrvcore.charts.economics import PLAN_CHARTS
from mrvcore.economics import Plan, plan
from mrvcore.economics.sensitivity import map_worth
from mrvcore.report import plan_tables as tables
from mrvcore.report.brief import LEFT_OUT, MODEL, brief
from mrvcore.report.commands import command
from mrvcore.report.spreadsheets import csv_bytes
from mrvcore.ui import carried, frame, settings, show
from mrvcore.ui.economics import inputs, risk, scenarios, solving
from mrvcore.wording import money


def charts(result: Plan) -> None:
    show.charts([chart(result) for chart in PLAN_CHARTS[1:]])


def model(result: Plan) -> None:
    st.markdown(show.bullets([*tables.rule_notes(result.scenario), *MODEL, LEFT_OUT]))
    show.table(tables.assumptions_table(result.scenario), "assumptions.csv")
    st.code(command("plan", **result.scenario.in_effect()), "bash", wrap_lines=True)


TABS = {
    "Charts": charts,
    "Solve for": solving.draw,
    "Risk": risk.draw,
    "Compare, save and share": scenarios.draw,
    "Rule and model": model,
}


def measured_range(result: Plan) -> None:
    scenario = result.scenario
    if ends := carried.r2_range(scenario.map_input):
        low, high = (money(map_worth(scenario, r2), scenario.currency) for r2 in ends)
        note = (
            f"This r² was measured in your samples. Its 95 % range is {ends[0]:.2f} to "
            f"{ends[1]:.2f}, over which the map is worth {low} to {high}."
        )
        st.info(show.escaped(note))


def answer() -> None:
    result = plan(settings.scenario())
    page.say(result.summary)
    left, right = st.columns(2, gap="medium")
    with left:
        show.table(tables.outcome_table(result, at_optimum=True))
        with st.container(horizontal=True):
            show.download("Download the brief", "brief.html", lambda: brief(result), "primary")
            numbers = tables.plan_numbers(result)
            show.download("CSV", "plan.csv", lambda: csv_bytes(numbers), "tertiary")
    with right:
        show.chart(PLAN_CHARTS[0](result))
    with st.container():
        show.warnings(result.warnings)
        measured_range(result)
    for tab, draw in zip(
        st.tabs(list(TABS), key="tab", on_change="rerun"), TABS.values(), strict=True
    ):
        if tab.open:
            with tab:
                draw(result)


frame.begin("economics")
page = frame.layout("How many samples pay best, and does the project pay?", 0.29)
with page.controls:
    inputs.ask()
page.fill(answer)
