"""The paper's study, rerun."""

from collections.abc import Callable
from dataclasses import asdict, astuple, replace

import streamlit as st

from mrvcore.charts import performance as curves
from mrvcore.charts.chart import Chart
from mrvcore.explain.simulation import paper_findings
from mrvcore.report.commands import command
from mrvcore.report.spreadsheets import csv_bytes
from mrvcore.simulation import Performance
from mrvcore.simulation.experiments.paper import shared_study
from mrvcore.simulation.studies.paper import R2, VARIANCES, Study
from mrvcore.ui import controls, frame, settings, show

CHARTS: dict[str, Callable[[list[Performance]], Chart]] = {
    "Coverage": lambda rows: curves.coverage_chart(rows, 0.95),
    "Gain": lambda rows: curves.gain_chart(rows, R2),
    "Bias": lambda rows: curves.bias_chart(rows, VARIANCES[-1]),
    "t test of the bias": curves.bias_test_chart,
}
FIGURE_HEADINGS = ("Figure", "The paper", "This run", "Explanation")


def show_claims(study: Study) -> None:
    rows = [
        {
            "The paper says": claim.claim,
            "Holds?": "Yes" if claim.holds else "No",
            "In this run": claim.evidence,
        }
        for claim in paper_findings.claims(study)
    ]
    show.table(rows)


def show_panels(name: str, study: Study) -> None:
    """One of the charts, with a panel for each variance and one caption for all."""
    panels = []
    for variance in VARIANCES:
        chart = CHARTS[name]([row for row in study.rows if row.variance == variance])
        panels.append(replace(chart, title=f"{name}, variance {variance:,}"))
    st.caption(panels[0].caption)
    show.charts([replace(panel, caption="") for panel in panels])


def show_figures(study: Study) -> None:
    rows = [
        dict(zip(FIGURE_HEADINGS, astuple(figure), strict=True))
        for figure in paper_findings.headlines(study)
    ]
    show.table(rows, "headlines.csv")
    st.caption("Figures after ± are Monte Carlo standard errors.")


def show_study(study: Study) -> None:
    page.say(paper_findings.summary(study))
    show_claims(study)
    *chart_tabs, figures_tab = st.tabs([*CHARTS, "Figure by figure"], key="tab", on_change="rerun")
    for name, tab in zip(CHARTS, chart_tabs, strict=True):
        if tab.open:
            with tab:
                show_panels(name, study)
    if figures_tab.open:
        with figures_tab:
            show_figures(study)

    def as_csv() -> bytes:
        return csv_bytes([asdict(row) for row in study.rows])

    with page.controls:
        show.download("All 198 rows as CSV", "study.csv", as_csv)
        st.code(command("paper", **options), "bash", wrap_lines=True)


def answer() -> None:
    """The study runs by itself as it was published, and with other settings on a click."""
    bar = st.empty()
    as_published = all(value == settings.SETTINGS[name].default for name, value in options.items())
    has_run = st.session_state.get("study-options") == options
    if clicked or (as_published and not has_run):
        page.say("Running 1,980,000 estimates.")
        bar.progress(0.0, "Starting")
        study = shared_study(lambda done: bar.progress(done, "Sampling the fields"), **options)
        st.session_state.update({"study": study, "study-options": options})
        bar.empty()
        has_run = True
    if has_run:
        show_study(st.session_state["study"])
    else:
        page.say("Run the study to see whether it holds with these settings. It takes seconds.")


frame.begin("paper")
page = frame.layout("Does the research behind this tool hold up?")
options = settings.several("seed", "se_method", "quantile")
with page.controls:
    clicked = st.button("Run the study", type="primary", icon=":material/play_arrow:")
    with st.expander("Run it with other settings"):
        controls.seed()
        controls.choice("se_method")
        controls.choice("quantile")
    st.caption(
        "Awad and Scharwächter, *Model-assisted estimation for MRV*. Six variances, eleven sample "
        "sizes and three estimators make 198 scenarios, of 10,000 campaigns each."
    )
page.fill(answer)
