"""An analysis on the page."""

import math

import streamlit as st

from mrvcore.analysis.checks import CHECKED
from mrvcore.analysis.measured import measured
from mrvcore.analysis.result import ASSUMPTION, Analysis
from mrvcore.charts.estimates import analysis_charts
from mrvcore.report import analysis_tables as tables
from mrvcore.report import verification
from mrvcore.report.spreadsheets import csv_bytes
from mrvcore.ui import carried, frame, show
from mrvcore.ui.samples.questions import Asked
from mrvcore.wording import NAMES, percent, rounded

_PREVIEW_ROWS = 500


def draw(analysis: Analysis, asked: Asked) -> None:
    with st.container():
        for note in asked.notes:
            st.info(show.escaped(note), icon=":material/edit:")
    show.figures(*_key_figures(analysis))
    with st.container():
        show.warnings(verification.all_warnings(analysis, asked.lab_steps))
        show.table(tables.credits_table(analysis))
    show.charts(analysis_charts(analysis))
    show.table(tables.results_table(analysis))
    area = f"Totals are for {analysis.area:,.2f} ha. " if analysis.area else ""
    st.caption(f"{area}{ASSUMPTION} Checked: {CHECKED}.")
    _downloads(analysis, asked)
    _carry(analysis)
    _details(analysis, asked)


def _key_figures(analysis: Analysis) -> list[show.Figure]:
    request, found = analysis.request, []
    for name in [name for name in ("hte", "regression") if name in analysis.estimates]:
        own = analysis.estimates[name]
        error, mark = own.standard_error, ": report this" * (name == analysis.recommended)
        value = f"{rounded(own.mean, error)} ± {rounded(own.margin(request.confidence), error)}"
        note = f"{request.unit}; SE {rounded(error, digits=3)}, n = {analysis.n:,}"
        found.append(show.Figure(NAMES[name] + mark, value, note))
    if (ratio := analysis.variance_ratio) is not None:
        word = "less" if ratio <= 1 else "more"
        note = f"{percent(abs(1 - math.sqrt(ratio)))} {word} standard error"
        found.append(
            show.Figure("Variance with the map", f"{percent(abs(1 - ratio))} {word}", note)
        )
    return found


def _downloads(analysis: Analysis, asked: Asked) -> None:
    steps = asked.lab_steps
    with st.container(horizontal=True):
        show.download(
            "Download the report",
            "report.html",
            lambda: verification.report(analysis, steps),
            "primary",
        )
        show.download("Workbook", "results.xlsx", lambda: verification.workbook(analysis, steps))
        show.download("Results", "results.csv", lambda: csv_bytes(tables.result_numbers(analysis)))
        show.download("Weights", "weights.csv", lambda: csv_bytes(tables.point_weights(analysis)))
        if steps:
            stocks = next(iter(analysis.request.campaigns.values())).file
            show.download("Stocks", stocks.name, lambda: stocks.read(2**31))


def _carry(analysis: Analysis) -> None:
    found = measured(analysis)
    paired = "r2_change" in found.inputs
    r2, (low, high) = found.inputs["r2_change" if paired else "r2"], found.r2_range
    said = f"Measured here: variance {found.inputs['variance']:,}"
    said += " within strata" * bool(analysis.strata)
    if "regression" in analysis.estimates:
        said += f", and r² {'of the change ' * paired}{r2:.2f} (95 % range {low:.2f} to {high:.2f})"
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


def _details(analysis: Analysis, asked: Asked) -> None:
    read = st.expander("What was read, and the rows left out", on_change="rerun")
    if read.open:
        with read:
            show.table(tables.omissions_table(analysis)[:50])
            for part in analysis.parts:
                table, rows = part.sample.table, part.sample.values.index
                cells = table.cells.head(_PREVIEW_ROWS)
                status = ["used" if used else "left out" for used in cells.index.isin(rows)]
                said = f"{table.name}, up to {_PREVIEW_ROWS} rows: {table.understood}."
                st.caption(show.escaped(said))
                labels = [f"{row}: {word}" for row, word in zip(cells.index, status, strict=True)]
                st.dataframe(cells.set_axis(labels).rename_axis("Row"), height=280)
    method = st.expander("Design, formulas and the command that repeats this", on_change="rerun")
    if method.open:
        with method:
            for table_of in (tables.design_table, tables.strata_table, tables.rasters_table):
                show.table(table_of(analysis))
            st.markdown(show.bullets(verification.formulas(analysis)))
            lines = verification.commands(analysis, asked.lab_steps)
            st.code("\n".join(lines), "bash", wrap_lines=True)
