"""The report for a verifier."""

from base64 import b64encode

from mrvcore.analysis.estimates.checks import CHECKED
from mrvcore.analysis.estimates.description import compared
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.analysis.project_file.verifying import Verification
from mrvcore.charts.analysis import analysis_charts, period_charts
from mrvcore.charts.domains import domain_charts
from mrvcore.explain.analysis import sentences
from mrvcore.explain.analysis.columns import column_account
from mrvcore.explain.analysis.credits import about_periods
from mrvcore.explain.analysis.formulas import formulas
from mrvcore.explain.analysis.remarks import about_domains, remarks
from mrvcore.report import analysis_tables as tables
from mrvcore.report.commands import request_command
from mrvcore.report.document import Section, html_document
from mrvcore.wording import listing


def report(analysis: Analysis, verdict: Verification | None = None) -> str:
    """One HTML document. With a verdict, it is of a saved project that was run again."""
    sections = [
        _verification(verdict),
        _opening(analysis),
        _results(analysis),
        _periods(analysis),
        _conditions(analysis),
        _provisions(analysis),
        Section("Warnings", [f"Checked: {CHECKED}."], items=analysis.warnings or ["None."]),
        _domains(analysis),
        Section("Charts", charts=analysis_charts(analysis)),
        _inputs(analysis),
        _omissions(analysis),
        _design(analysis),
        Section("Formulas", items=formulas(analysis)),
        _reproduction(analysis),
    ]
    return html_document(
        _title(analysis),
        f"{sentences.summary(analysis)} {sentences.verdict(analysis)}",
        [section for section in sections if section],
        _byline(analysis),
    )


def _title(analysis: Analysis) -> str:
    kind = "Change in soil carbon" if analysis.is_change else "Estimate of soil carbon"
    name = analysis.request.about.name
    if name:
        return f"{name}: {kind.lower()}"
    return kind


def _byline(analysis: Analysis) -> str:
    byline = ""
    dates = listing(campaign.label for campaign in analysis.campaigns if campaign.year)
    if dates:
        byline += f"Sampled: {dates}. "
    author = analysis.request.about.author
    if author:
        byline += f"Prepared by {author}. "
    return byline


def _verification(verdict: Verification | None) -> Section | None:
    if verdict is None:
        return None
    return Section("Verification", [verdict.sentence], items=verdict.findings)


def _opening(analysis: Analysis) -> Section:
    title = "What was compared" if analysis.is_change else "What was estimated"
    paragraphs = [compared(analysis), " ".join(sentences.context(analysis))]
    return Section(title, paragraphs, [tables.campaigns_table(analysis)])


def _results(analysis: Analysis) -> Section:
    opening = f"For {analysis.target}, in {analysis.unit}. {sentences.advice(analysis)}"
    if analysis.area:
        opening += f" The project area is {analysis.area:,.2f} ha."
    return Section(
        "Results",
        [opening, *remarks(analysis)],
        [tables.results_table(analysis), tables.credits_table(analysis)],
    )


def _periods(analysis: Analysis) -> Section | None:
    if not analysis.has_several_periods:
        return None
    return Section(
        "Period by period",
        [" ".join(about_periods(analysis))],
        [tables.periods_table(analysis)],
        charts=period_charts(analysis),
    )


def _conditions(analysis: Analysis) -> Section | None:
    conditions = tables.conditions_table(analysis)
    if not conditions:
        return None
    return Section("The standard's conditions", tables=[conditions])


def _provisions(analysis: Analysis) -> Section | None:
    provisions = tables.provisions_table(analysis)
    if not provisions:
        return None
    return Section("What samples cannot test", tables=[provisions])


def _domains(analysis: Analysis) -> Section | None:
    if analysis.domains is None:
        return None
    return Section(
        f"By {analysis.domains.by}",
        [" ".join(about_domains(analysis))],
        [tables.domains_table(analysis)],
        charts=domain_charts(analysis),
    )


def _inputs(analysis: Analysis) -> Section:
    """Files that the page generated are attached, since the reader has no copy of them."""
    checksums = []
    attachments = {}
    for role, file in analysis.request.files:
        checksums.append({"Role": role, "File": file.name, "SHA-256": file.sha256})
        if file.generated and isinstance(file.source, bytes):
            attachments[file.name] = b64encode(file.source).decode()
    readings = [
        f"{visit.campaign.role}: read as {visit.sheet.understood}."
        for visit in analysis.read.visits
    ]
    return Section("Inputs", tables=[checksums], items=readings, attachments=attachments)


def _omissions(analysis: Analysis) -> Section:
    omissions = tables.omissions_table(analysis)
    if not omissions:
        return Section("Rows left out", ["None."])
    return Section("Rows left out", tables=[omissions])


def _design(analysis: Analysis) -> Section:
    design_tables = [
        tables.design_table(analysis),
        tables.strata_table(analysis),
        tables.rasters_table(analysis),
    ]
    return Section(
        "Design", [sentences.ASSUMPTION, column_account(analysis.prepared)], design_tables
    )


def _reproduction(analysis: Analysis) -> Section:
    return Section(
        "To reproduce this",
        ["Run 'mrvcore verify' on the project file, or else this, beside the inputs:"],
        code=[request_command(analysis.request)],
    )
