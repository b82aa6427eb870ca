"""The report for a verifier."""

from base64 import b64encode

from mrvcore.analysis.estimates.checks import CHECKED
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.analysis.estimates.series import series
from mrvcore.analysis.verifying import Verdict
from mrvcore.charts.analysis import analysis_charts
from mrvcore.charts.domains import parts_charts
from mrvcore.explain.analysis import sentences
from mrvcore.explain.analysis.learners import learner_record
from mrvcore.report import analysis_tables as tables
from mrvcore.report.commands import request_command
from mrvcore.report.document import Section, html_document
from mrvcore.report.spreadsheets import xlsx_bytes
from mrvcore.standards.rules import RULES
from mrvcore.wording import listing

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
_STOCK = "A core's stock is Σ carbon × bulk density × thickness × (1 − coarse share)."
_MASS = (
    "Equivalent soil mass: a monotone spline of cumulative carbon on cumulative soil mass, read at "
    "the reference mass."
)
_PHASES = (
    "Two phases: a is the first phase's means, and the variance of its mean prediction is added."
)
_SKEW = (
    "Skew-aware interval: with the jackknife's centred terms u, a = Σu³/(Σu²)^1.5 and "
    "c = a (2t² + 1)/6. It reaches t jackknife errors each way, and |c| more on the side of c's "
    "sign. Deductions use the standard error, and not the interval."
)
_MIXED = (
    "Model-based figures: the best linear unbiased prediction under a random intercept for each "
    "part, by REML, with its error averaged over the plausible ratios of the two variances."
)
_PARTS = (
    "Parts: one fit with an intercept for each part and common slopes. A part's estimate is the "
    "prediction at its own means, with the jackknife's error, and df = its samples − 1."
)


def formulas(analysis: Analysis) -> list[str]:
    request = analysis.request
    used = {fit.se_method for fitted in analysis.fitted for fit in fitted.fits.values()}
    lines = [
        *_ESTIMATOR,
        *(text for k, text in _FORMULAS.items() if k in {*used, *analysis.estimates}),
    ]
    cases = {
        _STOCK: request.measurement.lab,
        _MASS: request.measurement.lab and analysis.read.by_mass,
        _PHASES: request.sampling.two_phase,
        _PARTS: analysis.parts,
        _MIXED: analysis.parts and any(p.model_based for p in analysis.parts.estimates.values()),
        _SKEW: request.model.interval != "t" or analysis.skew_aware_too(analysis.best),
        "Paired change: z is after less before, at each revisited point.": request.sampling.pair_by,
        "Independent samples: means subtract, variances add, Welch-Satterthwaite df.": (
            len(analysis.fitted) > 1
        ),
    }
    lines += [text for text, applies in cases.items() if applies] + learner_record(analysis)
    if tables.credits_table(analysis):
        rule = RULES[request.crediting.rule]
        lines.append(f"Deduction = {rule.formula}, between 0 and 1. Source: {rule.source}")
        lines.append("Credits = area × change × 44/12 × (1 − deduction) × (1 − buffer).")
    return lines


def report(analysis: Analysis, verdict: Verdict | None = None) -> str:
    """With a verdict, it is of a saved project that was run again."""
    request = analysis.request
    kind = "Change in soil carbon" if request.is_change else "Estimate of soil carbon"
    area = [f"The project area is {analysis.area:,.2f} ha."] if analysis.area else []
    results = [f"For {analysis.target}, in {analysis.unit}.", sentences.advice(analysis), *area]
    design = (tables.design_table, tables.strata_table, tables.rasters_table)
    left_out, conditions = tables.omissions_table(analysis), tables.conditions_table(analysis)
    sections = [
        verdict and Section("Verification", [verdict.sentence], items=verdict.differences),
        _opening(analysis),
        Section(
            "Results",
            [" ".join(results), *sentences.remarks(analysis)],
            [tables.results_table(analysis), tables.credits_table(analysis)],
        ),
        Section("The standard's conditions", tables=[conditions]) if conditions else None,
        Section("Warnings", [f"Checked: {CHECKED}."], items=analysis.warnings or ["None."]),
        _parts(analysis),
        Section("Charts", charts=analysis_charts(analysis)),
        _inputs(analysis),
        Section("Rows left out", [] if left_out else ["None."], [left_out]),
        Section("Design", [sentences.ASSUMPTION], [table(analysis) for table in design]),
        Section("Formulas", items=formulas(analysis)),
        Section(
            "To reproduce this",
            ["Run 'mrvcore verify' on the project file, or else this, beside the inputs:"],
            code=[request_command(request)],
        ),
    ]
    return html_document(
        f"{request.about.name}: {kind.lower()}" if request.about.name else kind,
        f"{sentences.summary(analysis)} {sentences.verdict(analysis)}",
        [section for section in sections if section],
        _byline(analysis),
    )


def _byline(analysis: Analysis) -> str:
    author = analysis.request.about.author
    dates = listing(level.label for level in series(analysis) if level.year)
    return f"Sampled: {dates}. " * bool(dates) + f"Prepared by {author}. " * bool(author)


def _opening(analysis: Analysis) -> Section:
    return Section(
        "What was compared" if analysis.request.is_change else "What was estimated",
        [sentences.compared(analysis), " ".join(sentences.context(analysis))],
        [tables.series_table(analysis)],
    )


def _parts(analysis: Analysis) -> Section | None:
    if not analysis.parts:
        return None
    said, table = " ".join(sentences.about_parts(analysis)), tables.parts_table(analysis)
    return Section(f"By {analysis.parts.by}", [said], [table], charts=parts_charts(analysis))


def _inputs(analysis: Analysis) -> Section:
    files = analysis.request.files
    return Section(
        "Inputs",
        tables=[[{"Role": role, "File": f.name, "SHA-256": f.sha256} for role, f in files]],
        items=[f"{v.campaign.role}: read as {v.sheet.understood}." for v in analysis.read.visits],
        attachments={
            file.name: b64encode(file.source).decode()
            for _, file in files
            if file.generated and isinstance(file.source, bytes)
        },
    )


def workbook(analysis: Analysis) -> bytes:
    return xlsx_bytes(
        {
            "Results": tables.result_numbers(analysis),
            "Parts": tables.part_numbers(analysis),
            "Conditions": tables.conditions_table(analysis),
            "Points": tables.point_weights(analysis),
            "Stocks": tables.stock_numbers(analysis),
            "Warnings": [{"warning": str(text)} for text in analysis.warnings],
        }
    )
