"""The report for a verifier."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from mrvcore.analysis.checks import CHECKED
from mrvcore.analysis.result import ASSUMPTION, Analysis
from mrvcore.analysis.samples import read_table
from mrvcore.charts.estimates import analysis_charts
from mrvcore.inputs.soil.lab_sheet import LabSheet
from mrvcore.report import analysis_tables as tables
from mrvcore.report.commands import request_command, stocks_command
from mrvcore.report.document import Section, html_document
from mrvcore.report.spreadsheets import xlsx_bytes
from mrvcore.standards.rules import RULES

_ESTIMATOR = (
    "Estimate = Σ w g z, with values z and design weights w that sum to 1.",
    "g = A T⁻¹ a and T = A′ diag(w) A. The columns A are an intercept per stratum and the "
    "covariates; a holds their population means. For the plain mean, g = 1.",
    "Residuals e = z − A b, with b = T⁻¹ A′ diag(w) z. df = n − the number of columns. "
    "Intervals use Student's t.",
)
_FORMULAS = {
    "residual": "Residual variance: Σ_h n_h/(n_h − 1) Σ (u − ū_h)², with u = w e.",
    "g-weight": "g-weight variance: Σ (w g e)².",
    "linearized": "Linearized variance: Σ_h n_h/(n_h − 1) Σ (u − ū_h)², with u = w g e.",
    "jackknife": "Jackknife variance: Σ_h (n_h − 1)/n_h Σ (estimate without point k − estimate)².",
    "heteroscedastic": "Growing scatter: the same fit, with w/x in place of w in T and b.",
    "ratio": "Ratio estimator: the covariate's population mean × Σ w z / Σ w x.",
    "difference": "Difference estimator: the map's population mean + Σ w (z − x).",
}


@dataclass(frozen=True)
class LabStep:
    """A lab sheet from which one of the tables of samples was computed."""

    sheet: LabSheet
    output: str
    warnings: Sequence[str]


def formulas(analysis: Analysis) -> list[str]:
    used = {fit.se_method for part in analysis.parts for fit in part.fits.values()}
    lines = [
        *_ESTIMATOR,
        *(text for k, text in _FORMULAS.items() if k in {*used, *analysis.estimates}),
    ]
    if analysis.request.pair_by:
        lines.append("Paired change: z is after less before, at each revisited point.")
    if len(analysis.parts) > 1:
        lines.append("Independent samples: means subtract, variances add, Welch-Satterthwaite df.")
    if tables.credits_table(analysis):
        rule = RULES[analysis.request.rule]
        lines.append(f"Deduction = {rule.formula}, between 0 and 1. Source: {rule.source}")
        lines.append("Credits = area × change × 44/12 × (1 − deduction) × (1 − buffer).")
    return lines


def commands(analysis: Analysis, lab_steps: Sequence[LabStep] = ()) -> list[str]:
    first = [stocks_command(step.sheet, step.output) for step in lab_steps]
    return [*first, request_command(analysis.request)]


def all_warnings(analysis: Analysis, lab_steps: Sequence[LabStep] = ()) -> list[str]:
    return [*(text for step in lab_steps for text in step.warnings), *analysis.warnings]


def report(analysis: Analysis, lab_steps: Sequence[LabStep] = ()) -> str:
    request = analysis.request
    files = [("lab sheet", step.sheet.source.file) for step in lab_steps] + request.files
    read = {role: read_table(request, role).understood for role in request.campaigns}
    inputs = [{"Role": role, "File": file.name, "SHA-256": file.sha256} for role, file in files]
    included: Mapping[str, str] = {
        file.name: b64encode(file.source).decode()
        for _, file in files
        if file.generated and isinstance(file.source, bytes)
    }
    area = [f"The project area is {analysis.area:,.2f} ha."] if analysis.area else []
    design = [
        tables.design_table(analysis),
        tables.strata_table(analysis),
        tables.rasters_table(analysis),
    ]
    left_out = tables.omissions_table(analysis)
    return html_document(
        "Change in soil carbon" if request.is_change else "Estimate of soil carbon",
        f"{analysis.summary} {analysis.advice}",
        [
            Section(
                "Results",
                [f"For {request.target}, in {request.unit}.", *area],
                [tables.results_table(analysis), tables.credits_table(analysis)],
            ),
            Section(
                "Warnings",
                [f"Checked: {CHECKED}."],
                items=all_warnings(analysis, lab_steps) or ["None."],
            ),
            Section("Charts", charts=analysis_charts(analysis)),
            Section(
                "Inputs",
                tables=[inputs],
                items=[f"{k}: read as {v}." for k, v in read.items()],
                attachments=included,
            ),
            Section("Rows left out", [] if left_out else ["None."], [left_out]),
            Section("Design", [ASSUMPTION], design),
            Section("Formulas", items=formulas(analysis)),
            Section("To reproduce this", code=commands(analysis, lab_steps)),
        ],
    )


def workbook(analysis: Analysis, lab_steps: Sequence[LabStep] = ()) -> bytes:
    return xlsx_bytes(
        {
            "Results": tables.result_numbers(analysis),
            "Points": tables.point_weights(analysis),
            "Warnings": [{"warning": text} for text in all_warnings(analysis, lab_steps)],
        }
    )
