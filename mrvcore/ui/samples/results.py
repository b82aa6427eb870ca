"""Step 5: an analysis on the page."""

from collections.abc import Callable

import streamlit as st

from mrvcore.analysis.estimates.checks import CHECKED, is_degenerate
from mrvcore.analysis.estimates.crediting import claim
from mrvcore.analysis.estimates.description import compared
from mrvcore.analysis.estimates.next_campaign import measured
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.analysis.preparation.samples import CheckedSample
from mrvcore.charts.analysis import analysis_charts, period_charts
from mrvcore.charts.domains import domain_charts
from mrvcore.errors import Doubt
from mrvcore.explain.analysis import sentences
from mrvcore.explain.analysis.columns import column_account
from mrvcore.explain.analysis.credits import about_periods
from mrvcore.explain.analysis.formulas import formulas
from mrvcore.explain.analysis.key_figures import key_figures
from mrvcore.explain.analysis.remarks import about_domains, about_measured, remarks
from mrvcore.report import analysis_export as export
from mrvcore.report import analysis_tables as tables
from mrvcore.report.commands import request_command
from mrvcore.report.spreadsheets import Rows, csv_bytes
from mrvcore.report.verification import report
from mrvcore.ui import frame, show
from mrvcore.ui.form import Form
from mrvcore.ui.measured import is_in_use, use_as_inputs
from mrvcore.ui.samples import learners, project
from mrvcore.wording import counted

_PREVIEW_ROWS = 500
_MOST_OMISSIONS = 50
_WARNINGS_IN_VIEW = 4


def draw(form: Form, analysis: Analysis, notes: list[str]) -> None:
    """Each section has a container even when it is empty, so that a rerun moves nothing else."""
    with st.container(key="compared"):
        _opening(analysis, notes)
    show.figures(*(show.Figure(*figure) for figure in key_figures(analysis)))
    _downloads(form, analysis)
    with st.container():
        _warnings_and_remarks(form, analysis)
        _conditions(analysis)

    sections = [_periods, _domains, _whole_project]
    if analysis.learned:  # a learner was chosen to be judged, and the domains do not use it
        sections = [_periods, _whole_project, _domains]
    for section in sections:
        with st.container():
            section(analysis)

    _small_print(analysis)
    with st.container():
        _offer_to_planning(analysis)
    _what_was_read(analysis)
    _method(analysis)


def _opening(analysis: Analysis, notes: list[str]) -> None:
    context = show.escaped(" ".join(sentences.context(analysis)))
    st.markdown(f"**5 · The answer** for {show.escaped(compared(analysis))} {context}")
    for note in notes:
        st.info(show.escaped(note), icon=":material/edit:")


def _downloads(form: Form, analysis: Analysis) -> None:
    def offer_csv(label: str, table: Callable[[Analysis], Rows]) -> None:
        show.download(label, f"{label.lower()}.csv", lambda: csv_bytes(table(analysis)))

    with st.container(horizontal=True, vertical_alignment="center"):
        show.download("Download the report", "report.html", lambda: report(analysis), "primary")
        project.offer_saving(form, analysis)
        learners.offer_map(analysis)
        with st.popover("Tables", icon=":material/download:", type="tertiary"):
            show.download("Workbook", "results.xlsx", lambda: export.workbook(analysis))
            offer_csv("Results", export.result_numbers)
            offer_csv("Weights", export.point_weights)
            if analysis.request.measurement.lab:
                offer_csv("Stocks", export.stock_numbers)


def _warnings_and_remarks(form: Form, analysis: Analysis) -> None:
    learners.caution_on_map(analysis)
    # The routine warnings come first, such as rows that were left out. They fold away.
    show.warnings(analysis.warnings[-_WARNINGS_IN_VIEW:])
    folded = analysis.warnings[:-_WARNINGS_IN_VIEW]
    if folded:
        with st.expander(counted(len(folded), "more warning"), icon=":material/warning:"):
            st.markdown(show.bullets(folded))
    for warning in analysis.warnings:
        if isinstance(warning, Doubt):
            form.offer(warning)
    learners.warn_of_shopping(form, analysis)
    for remark in remarks(analysis):
        st.info(show.escaped(remark), icon=":material/lightbulb:")


def _conditions(analysis: Analysis) -> None:
    credit_claim = claim(analysis)
    if credit_claim is None:
        return
    statuses = [finding.status for finding in credit_claim.findings]
    tally = ", ".join(
        f"{statuses.count(status)} {status}"
        for status in ("not met", "unknown", "met")
        if status in statuses
    )
    title = f"Credits, and the conditions of {credit_claim.rule.title}: {tally}"
    icon = ":material/block:" if credit_claim.failures else ":material/rule:"
    with st.expander(title, icon=icon):
        show.table(tables.credits_table(analysis))
        show.table(tables.conditions_table(analysis, sources=False))
        show.table(tables.provisions_table(analysis, sources=False))


def _periods(analysis: Analysis) -> None:
    if not analysis.has_several_periods:
        return
    st.subheader("Period by period", anchor=False)
    st.markdown(show.escaped(" ".join(about_periods(analysis))))
    show.charts(period_charts(analysis))
    show.table(tables.periods_table(analysis), "periods.csv")


def _domains(analysis: Analysis) -> None:
    if analysis.domains is None:
        return
    st.subheader(f"By {show.escaped(analysis.domains.by)}", anchor=False)
    st.markdown(show.escaped(" ".join(about_domains(analysis))))
    show.charts(domain_charts(analysis))
    show.table(tables.domains_table(analysis), "parts.csv")


def _whole_project(analysis: Analysis) -> None:
    follows_domains = analysis.domains is not None and not analysis.learned
    if follows_domains or analysis.has_several_periods:
        st.subheader("The whole project", anchor=False)
    show.charts(analysis_charts(analysis))
    with st.container():
        if analysis.has_several_periods:
            show.table(tables.campaigns_table(analysis))
        show.table(tables.results_table(analysis))


def _small_print(analysis: Analysis) -> None:
    text = f"{sentences.ASSUMPTION} Checked: {CHECKED}."
    if analysis.area:
        text = f"Totals are for {analysis.area:,.2f} ha. {text}"
    st.caption(text)


def _offer_to_planning(analysis: Analysis) -> None:
    has_no_variance = any(is_degenerate(fitted) for fitted in analysis.project)
    if has_no_variance or not analysis.read.scale.is_stock:
        return
    inputs = measured(analysis)
    in_use = is_in_use(inputs)
    with st.container(border=True):
        st.markdown(about_measured(analysis, inputs))
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                "Use these in Explore and Economics",
                icon=":material/check:" if in_use else ":material/forward:",
                on_click=use_as_inputs,
                args=(inputs,),
                help="Also carries n, the design and any area. Those pages take stocks in t C/ha.",
            )
            if in_use:
                frame.page_link("explore")
                frame.page_link("economics")


def _what_was_read(analysis: Analysis) -> None:
    expander = st.expander("What was read, and the rows left out", on_change="rerun")
    if not expander.open:
        return
    with expander:
        st.caption(show.escaped(column_account(analysis.prepared)))
        show.table(tables.omissions_table(analysis)[:_MOST_OMISSIONS])
        for fitted in analysis.fitted:
            _preview(fitted.sample)


def _preview(sample: CheckedSample) -> None:
    table = sample.table
    cells = table.cells.head(_PREVIEW_ROWS)
    labels = []
    for row in cells.index:
        status = "used" if row in sample.values.index else "left out"
        labels.append(f"{row}: {status}")
    caption = f"{sample.visit.name}, up to {_PREVIEW_ROWS} rows: {table.understood}."
    st.caption(show.escaped(caption))
    st.dataframe(cells.set_axis(labels).rename_axis("Row"), height=280)


def _method(analysis: Analysis) -> None:
    expander = st.expander("Design, formulas and the command that repeats this", on_change="rerun")
    if not expander.open:
        return
    with expander:
        show.table(tables.design_table(analysis))
        show.table(tables.strata_table(analysis))
        show.table(tables.rasters_table(analysis))
        st.markdown(show.bullets(formulas(analysis)))
        st.code(request_command(analysis.request), "bash", wrap_lines=True)
