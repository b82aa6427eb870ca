"""An analysis as tables, the same on the page, in the report and on the command line."""

import pandas as pd

from mrvcore.analysis.fitting import Fitted
from mrvcore.analysis.result import Analysis
from mrvcore.report.spreadsheets import Rows
from mrvcore.standards.rules import RULES
from mrvcore.wording import NAMES, level, money, percent, rounded


def results_table(analysis: Analysis) -> Rows:
    request, rows = analysis.request, []
    for name, found in analysis.estimates.items():
        error, equivalent = found.standard_error, analysis.equivalent_n(name)
        low, high = (rounded(end, error) for end in found.confidence_interval(request.confidence))
        row = {
            "Estimator": NAMES[name],
            "Estimate": rounded(found.mean, error),
            "SE": rounded(error, digits=3),
            f"{level(request.confidence)} interval": f"{low} to {high}",
            "SE formula": found.se_method,
            "df": f"{found.df:,.1f}".removesuffix(".0"),
            "Worth in plain samples": "–" if equivalent is None else f"{equivalent:,.0f}",
        }
        if (area := analysis.area) and request.unit.endswith("/ha"):
            margin = area * found.margin(request.confidence)
            total = f"{rounded(area * found.mean, margin)} ± {rounded(margin)}"
            row[f"Total, {request.unit.removesuffix('/ha')}"] = total
        rows.append(row)
    return rows


def credits_table(analysis: Analysis) -> Rows:
    """For a change in t C/ha, with and without the map."""
    if not analysis.request.is_change or analysis.request.unit != "t C/ha":
        return []
    rows = []
    for name in [name for name in ("hte", "regression") if name in analysis.estimates]:
        share, issued = analysis.crediting(name)
        rows.append(
            {
                "Estimator": NAMES[name],
                f"Deduction under {RULES[analysis.request.rule].title}": percent(share, 1),
                "Buffer": level(analysis.buffer),
                "Credits, t CO2e": "needs the area" if issued is None else money(issued),
            }
        )
    return rows


def design_table(analysis: Analysis) -> Rows:
    return [
        {
            "Sample": part.sample.role,
            "n": f"{part.n:,}",
            "Design": _design(part, separate=analysis.request.separate),
            "Covariates (mean over the area)": "; ".join(
                f"{term.name} ({mean:.6g})"
                for term, mean in zip(part.terms, part.overall_means, strict=True)
            )
            or "none",
        }
        for part in analysis.parts
    ]


def _design(part: Fitted, *, separate: bool) -> str:
    words = ["simple random" if part.sample.labels is None else "stratified random"]
    if part.sample.weights is not None:
        words = ["unequal probabilities" + " within strata" * (part.sample.labels is not None)]
    if len(part.design.groups) > 1 and part.terms:
        words.append(
            "separate slopes" if separate and not part.sample.is_control else "common slope"
        )
    return ", ".join(words + ["points revisited"] * (part.sample.before is not None))


def strata_table(analysis: Analysis) -> Rows:
    return [
        {
            "Sample": part.sample.role,
            "Stratum": name,
            "Share of the area": percent(share, 1),
            "n": int(n),
        }
        for part in analysis.parts
        if part.sample.labels is not None
        for name, share, n in zip(
            part.design.names, part.design.shares, part.design.counts, strict=True
        )
    ]


def rasters_table(analysis: Analysis) -> Rows:
    return [
        {
            "Raster": name,
            "Mean": f"{raster.overall:.6g}",
            "Area with values, ha": f"{raster.valid_area:,.2f}",
            "Not covered": percent(raster.uncovered, 1),
        }
        for name, raster in (analysis.maps.rasters if analysis.maps else {}).items()
    ]


def omissions_table(analysis: Analysis) -> Rows:
    return [
        {"File": o.file, "Rows": ", ".join(map(str, o.rows)), "Why": o.reason}
        for o in analysis.omissions
    ]


def result_numbers(analysis: Analysis) -> Rows:
    """Unrounded, for a spreadsheet."""
    shared = {"target": analysis.request.target, "unit": analysis.request.unit, "n": analysis.n}
    return [
        {"estimator": name, "recommended": name == analysis.recommended} | shared | figures
        for name, figures in analysis.as_json()["estimates"].items()
        if figures
    ]


def point_weights(analysis: Analysis) -> Rows:
    """A row for each point. Sign times weight times value sums to the estimate."""
    frames = []
    for part in analysis.parts:
        sample = part.sample
        points = pd.DataFrame(
            {"file": sample.table.name, "row": sample.values.index}, sample.values.index
        )
        labels = {"point": sample.ids, "stratum": sample.labels}
        points = points.assign(**{k: v for k, v in labels.items() if v is not None})
        points = points.assign(sign=sample.sign, value=sample.values)
        for term in part.terms:
            points[f"covariate {term.name}"] = term.values
        for name in [name for name in analysis.estimates if name != "difference"]:
            points[f"weight_{name}"] = part.fit_or_plain(name).weights
        frames.append(points)
    rows: Rows = pd.concat(frames).to_dict("records")
    return rows
