"""Step 5: an analysis on the page."""

import math

import streamlit as st

from mrvcore.analysis.estimates.checks import CHECKED, is_degenerate
from mrvcore.analysis.estimates.crediting import Claim, claim
from mrvcore.analysis.estimates.measured import measured
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.charts.analysis import analysis_charts
from mrvcore.charts.domains import parts_charts
from mrvcore.errors import Doubt
from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION
from mrvcore.explain.analysis import sentences
from mrvcore.report import analysis_tables as tables
from mrvcore.report import verification
from mrvcore.report.commands import request_command
from mrvcore.report.spreadsheets import csv_bytes
from mrvcore.ui import carried, frame, show
from mrvcore.ui.form import Form
from mrvcore.ui.samples import learners, project
from mrvcore.wording import NAMES, counted, money, percent, rounded

_PREVIEW_ROWS, _WARNINGS_IN_VIEW = 500, 4


def draw(form: Form, analysis: Analysis, notes: list[str]) -> None:
    with st.container(key="compared"):
        context = show.escaped(" ".join(sentences.context(analysis)))
        st.markdown(
            f"**5 · The answer** for {show.escaped(sentences.compared(analysis))} {context}"
        )
        for note in notes:
            st.info(show.escaped(note), icon=":material/edit:")
    show.figures(*_key_figures(analysis))
    _downloads(form, analysis)
    with st.container():
        learners.caution_on_map(analysis)
        _warnings(analysis.warnings)
        for doubt in [text for text in analysis.warnings if isinstance(text, Doubt)]:
            form.offer(doubt)
        learners.warn_of_shopping(form, analysis)
        for remark in sentences.remarks(analysis):
            st.info(show.escaped(remark), icon=":material/lightbulb:")
        _conditions(analysis)
    # A learner was chosen to be judged, and the farms' figures do not use it.
    for section in (_project, _parts) if analysis.learned else (_parts, _project):
        with st.container():
            section(analysis)
    area = f"Totals are for {analysis.area:,.2f} ha. " if analysis.area else ""
    st.caption(f"{area}{sentences.ASSUMPTION} Checked: {CHECKED}.")
    with st.container():
        if analysis.read.scale.is_stock and not any(map(is_degenerate, analysis.project)):
            _carry(analysis)
    _details(analysis)


def _parts(analysis: Analysis) -> None:
    if analysis.parts:
        st.subheader(f"By {show.escaped(analysis.parts.by)}", anchor=False)
        st.markdown(show.escaped(" ".join(sentences.about_parts(analysis))))
        show.charts(parts_charts(analysis))
        show.table(tables.parts_table(analysis), "parts.csv")


def _project(analysis: Analysis) -> None:
    if analysis.parts and not analysis.learned:
        st.subheader("The whole project", anchor=False)
    show.charts(analysis_charts(analysis))
    with st.container():
        show.table(tables.series_table(analysis) if len(analysis.levels) > 2 else [])
        show.table(tables.results_table(analysis))


def _key_figures(analysis: Analysis) -> list[show.Figure]:
    figures = []
    for name in [name for name in ("hte", analysis.assisted) if name in analysis.estimates]:
        estimate, mark = analysis.estimates[name], ": report this" * (name == analysis.recommended)
        value = sentences.with_margin(estimate, analysis)
        note = (
            f"{analysis.unit}; SE {rounded(estimate.standard_error, digits=3)}, n = {analysis.n:,}"
        )
        figures.append(show.Figure(NAMES[name] + mark, value, note))
    if (ratio := analysis.variance_ratio) is not None:
        aid = "scans" if analysis.request.sampling.two_phase else "map"
        word = "less" if ratio <= 1 else "more"
        note = f"{percent(abs(1 - math.sqrt(ratio)))} {word} standard error"
        if ratio < 1 and analysis.n < MINIMUM_FOR_REGRESSION:
            note = "likely overstated, with so few samples"
        figures.append(
            show.Figure(f"Variance with the {aid}", f"{percent(abs(1 - ratio))} {word}", note)
        )
    if len(figures) == 1 and (other := analysis.other_basis):
        label = "At equal soil mass" if other.read.by_mass else "At a fixed depth"
        value = sentences.with_margin(other.best, analysis)
        figures.append(
            show.Figure(f"{label}, to compare", value, f"{analysis.unit}; n = {other.n:,}")
        )
    if len(figures) < 3 and (earned := claim(analysis)):
        figures.append(_credits(earned))
    return figures


def _credits(earned: Claim) -> show.Figure:
    title = earned.rule.title
    if earned.loss:
        counted_loss = rounded(-earned.loss.counted, digits=3)
        return show.Figure("A loss", counted_loss, f"t C/ha, as {title} counts it")
    if earned.failures:
        return show.Figure(
            "Credits",
            "None earned",
            f"{counted(len(earned.failures), 'condition')} of {title} not met",
        )
    value = "Needs the area" if earned.credits is None else money(earned.credits)
    return show.Figure(
        "Credits",
        value,
        f"t CO2e, after a deduction of {percent(earned.deduction, 1)} and the buffer",
    )


def _warnings(texts: list[str]) -> None:
    """Rows that were left out are the routine ones, and come first: they fold away."""
    show.warnings(texts[-_WARNINGS_IN_VIEW:])
    if rest := texts[:-_WARNINGS_IN_VIEW]:
        with st.expander(f"{counted(len(rest), 'more warning')}", icon=":material/warning:"):
            st.markdown(show.bullets(rest))


def _conditions(analysis: Analysis) -> None:
    if not (earned := claim(analysis)):
        return
    states = [finding.status for finding in earned.findings]
    tally = ", ".join(
        f"{states.count(s)} {s}" for s in ("not met", "unknown", "met") if s in states
    )
    icon = ":material/block:" if earned.failures else ":material/rule:"
    with st.expander(f"Credits, and the conditions of {earned.rule.title}: {tally}", icon=icon):
        show.table(tables.credits_table(analysis))
        show.table(tables.conditions_table(analysis, sources=False))


def _downloads(form: Form, analysis: Analysis) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        show.download(
            "Download the report", "report.html", lambda: verification.report(analysis), "primary"
        )
        project.offer_saving(form, analysis)
        learners.offer_map(analysis)
        with st.popover("Tables", icon=":material/download:", type="tertiary"):
            show.download("Workbook", "results.xlsx", lambda: verification.workbook(analysis))
            show.download(
                "Results", "results.csv", lambda: csv_bytes(tables.result_numbers(analysis))
            )
            show.download(
                "Weights", "weights.csv", lambda: csv_bytes(tables.point_weights(analysis))
            )
            if analysis.request.measurement.lab:
                show.download(
                    "Stocks", "stocks.csv", lambda: csv_bytes(tables.stock_numbers(analysis))
                )


def _carry(analysis: Analysis) -> None:
    found = measured(analysis)
    said = f"Measured here: variance {found.inputs['variance']:,}"
    said += " within strata" * bool(analysis.setting.strata)
    if found.r2_range:
        paired = "r2_change" in found.inputs
        r2, (low, high) = found.inputs["r2_change" if paired else "r2"], found.r2_range
        said += f", and r² {'of the change ' * paired}{r2:.2f} (95 % range {low:.2f} to {high:.2f})"
        said += " for the learned model, out of fold" * bool(analysis.learned)
    with st.container(border=True):
        st.markdown(f"{said}.")
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                "Use these in Explore and Economics",
                icon=":material/check:" if carried.is_carried(found) else ":material/forward:",
                on_click=carried.carry,
                args=(found,),
                help="Also carries n, the design and any area. Those pages take stocks in t C/ha.",
            )
            if carried.is_carried(found):
                frame.page_link("explore")
                frame.page_link("economics")


def _details(analysis: Analysis) -> None:
    read = st.expander("What was read, and the rows left out", on_change="rerun")
    if read.open:
        with read:
            show.table(tables.omissions_table(analysis)[:50])
            for fitted in analysis.fitted:
                table, rows = fitted.sample.table, fitted.sample.values.index
                cells = table.cells.head(_PREVIEW_ROWS)
                status = ["used" if used else "left out" for used in cells.index.isin(rows)]
                said = (
                    f"{fitted.sample.visit.name}, up to {_PREVIEW_ROWS} rows: {table.understood}."
                )
                st.caption(show.escaped(said))
                labels = [f"{row}: {word}" for row, word in zip(cells.index, status, strict=True)]
                st.dataframe(cells.set_axis(labels).rename_axis("Row"), height=280)
    method = st.expander("Design, formulas and the command that repeats this", on_change="rerun")
    if method.open:
        with method:
            for table_of in (tables.design_table, tables.strata_table, tables.rasters_table):
                show.table(table_of(analysis))
            st.markdown(show.bullets(verification.formulas(analysis)))
            st.code(request_command(analysis.request), "bash", wrap_lines=True)
