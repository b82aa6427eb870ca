"""The paper's study, rerun."""

from collections.abc import Callable
from dataclasses import asdict, replace

import streamlit as st

from mrvcore.charts import performance as curves
from mrvcore.charts.chart import Chart
from mrvcore.report.commands import command
from mrvcore.report.spreadsheets import csv_bytes
from mrvcore.simulation import Performance, paper
from mrvcore.ui import controls, frame, runs, settings, show

FIGURES: dict[str, Callable[[list[Performance]], Chart]] = {
    "Coverage": lambda rows: curves.coverage_chart(rows, 0.95),
    "Gain": lambda rows: curves.gain_chart(rows, paper.R2),
    "Bias": lambda rows: curves.bias_chart(rows, paper.VARIANCES[-1]),
    "t test of the bias": curves.bias_test_chart,
}


def figure(name: str, rows: list[Performance]) -> None:
    panels = [
        (variance, FIGURES[name]([row for row in rows if row.variance == variance]))
        for variance in paper.VARIANCES
    ]
    st.caption(panels[0][1].caption)
    show.charts([replace(own, title=f"{name}, variance {v:,}", caption="") for v, own in panels])


def results(study: paper.Study) -> None:
    page.say(paper.summary(study))
    verdicts = [
        {"The paper says": c.claim, "Holds?": "Yes" if c.holds else "No", "In this run": c.evidence}
        for c in paper.claims(study)
    ]
    show.table(verdicts)
    *tabs, headlines = st.tabs([*FIGURES, "Figure by figure"], key="tab", on_change="rerun")
    if headlines.open:
        with headlines:
            names = ("Figure", "The paper", "This run", "Explanation")
            lines = [asdict(line).values() for line in paper.headlines(study)]
            show.table([dict(zip(names, line, strict=True)) for line in lines], "headlines.csv")
            st.caption("Figures after ± are Monte Carlo standard errors.")
    for name, tab in zip(FIGURES, tabs, strict=True):
        if tab.open:
            with tab:
                figure(name, study.rows)
    with page.controls:
        rows = study.rows
        show.download("All 198 rows as CSV", "study.csv", lambda: csv_bytes([*map(asdict, rows)]))
        st.code(command("paper", **options), "bash", wrap_lines=True)


def answer() -> None:
    bar = st.empty()
    ran_with, _ = st.session_state.get("study", (None, None))
    as_published = all(value == settings.SETTINGS[name].default for name, value in options.items())
    if clicked or (as_published and ran_with != options):
        page.say("Running 1,980,000 estimates.")
        bar.progress(0.0, "Starting")
        found = runs.study(lambda done: bar.progress(done, "Sampling the fields"), **options)
        st.session_state["study"] = options, found
        bar.empty()
    ran_with, found = st.session_state.get("study", (None, None))
    if ran_with == options:
        results(found)
    else:
        page.say("Run the study to see whether it holds with these settings. It takes seconds.")


frame.begin("paper")
page = frame.layout("Does the paper's study hold up?")
options = settings.several("seed", "se_method", "quantile")
with page.controls:
    clicked = st.button("Run the study", type="primary", icon=":material/play_arrow:")
    with st.expander("Run it with other settings"):
        controls.number("seed", 1)
        controls.choice("se_method")
        controls.choice("quantile")
    st.caption(
        "Awad and Scharwächter, *Model-assisted estimation for MRV*. Six variances, eleven sample "
        "sizes and three estimators make 198 scenarios, of 10,000 campaigns each."
    )
page.fill(answer)
