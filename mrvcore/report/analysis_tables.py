"""An analysis as tables, the same on the page, in the report and on the command line."""

from typing import Any

import pandas as pd

from mrvcore.analysis.estimates.crediting import claim
from mrvcore.analysis.estimates.figures import as_json
from mrvcore.analysis.estimates.fitting import Fitted
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.analysis.estimates.series import series
from mrvcore.estimation import Estimate
from mrvcore.explain.analysis.sentences import with_margin
from mrvcore.learning import LearnedFit
from mrvcore.report.conditions import conditions_table as findings_table
from mrvcore.report.spreadsheets import Rows
from mrvcore.wording import NAMES, counted, level, listing, money, percent, rounded


def results_table(analysis: Analysis) -> Rows:
    rows, leaning = [], analysis.request.model.interval != "t"
    for name, estimate in analysis.estimates.items():
        error, equivalent = estimate.standard_error, analysis.equivalent_n(name)
        title = f"{level(analysis.confidence)} interval" + ", skew-aware" * leaning
        ends: dict[str, tuple[float, ...]] = {title: analysis.ends(estimate)}
        if analysis.skew_aware_too(analysis.estimates["hte"]):
            ends["Skew-aware"] = analysis.skew_aware_too(estimate) or ()
        row = {
            "Estimator": NAMES[name],
            "Estimate": rounded(estimate.mean, error),
            "SE": rounded(error, digits=3),
            **{
                k: " to ".join(rounded(end, error) for end in pair) or "–"
                for k, pair in ends.items()
            },
            "SE formula": estimate.se_method,
            "df": f"{estimate.df:,.1f}".removesuffix(".0"),
            "Worth in plain samples": "–" if equivalent is None else f"{equivalent:,.0f}",
        }
        rows.append(row | _total(analysis, estimate, analysis.area))
    return rows


def _total(analysis: Analysis, estimate: Estimate | None, area: float | None) -> dict[str, str]:
    if not (area and (tonnes := analysis.total(1, area))):
        return {}
    heading = f"Total, {analysis.read.scale.total_unit}"
    if estimate is None:
        return {heading: "–"}
    return {heading: with_margin(estimate, analysis, tonnes).replace(" ", "\u00a0")}


def credits_table(analysis: Analysis) -> Rows:
    """For a change in a stock, with and without the map."""
    rows = []
    for name in dict.fromkeys(["hte", "regression", analysis.recommended]):
        if name not in analysis.estimates or not (earned := claim(analysis, name)):
            continue
        outcome = "needs the area" if earned.credits is None else money(earned.credits)
        if earned.loss:
            per_hectare = f"{rounded(-earned.loss.counted, digits=3)} t C/ha"
            outcome = f"a loss of {money(earned.lost) if earned.lost else per_hectare}"
        elif earned.failures:
            outcome = "none earned" + f" ({outcome} if the conditions were met)" * bool(
                earned.credits
            )
        rows.append(
            {
                "Estimator": NAMES[name],
                f"Deduction under {earned.rule.title}": "–"
                if earned.loss
                else percent(earned.deduction, 1),
                "Buffer": level(earned.buffer),
                "Credits, t CO2e": outcome,
            }
        )
    return rows


def conditions_table(analysis: Analysis, *, sources: bool = True) -> Rows:
    earned = claim(analysis)
    return findings_table(earned.findings, sources=sources) if earned else []


def series_table(analysis: Analysis) -> Rows:
    return [
        {
            "Campaign": own.label,
            "n": f"{own.n:,}",
            f"Mean, {analysis.unit}": with_margin(own.mean, analysis),
            "Since the one before": with_margin(own.step, analysis) if own.step else "–",
        }
        for own in (series(analysis) if analysis.request.is_change else ())
    ]


def parts_table(analysis: Analysis) -> Rows:
    if not (parts := analysis.parts):
        return []
    what = "Change" if analysis.request.is_change else "Mean"
    predicted = any(part.model_based for part in parts.estimates.values())
    return [
        {"Name": name, "n": listing(f"{n:,}" for n in part.counts)}
        | ({"Area, ha": f"{part.area:,.1f}"} if part.area else {})
        | {
            f"{what}, {analysis.unit}": with_margin(part.estimate, analysis)
            if part.estimate
            else "–"
        }
        | _total(analysis, part.estimate, part.area)
        | {"Stands alone": "yes" if part.stands_alone else "no: too few samples"}
        | (
            {"Model-based": with_margin(part.model_based, analysis) if part.model_based else "–"}
            if predicted
            else {}
        )
        for name, part in parts.estimates.items()
    ]


def design_table(analysis: Analysis) -> Rows:
    return [
        {
            "Sample": fitted.sample.role,
            "n": f"{fitted.n:,}",
            "Design": _design(fitted, separate=analysis.request.model.separate),
            "Covariates (mean over the area)": "; ".join(
                f"{term.name} ({mean:.6g})"
                for term, mean in zip(fitted.terms, fitted.overall_means, strict=True)
            )
            or "none",
        }
        for fitted in analysis.fitted
    ]


def _design(fitted: Fitted, *, separate: bool) -> str:
    words = ["simple random" if fitted.sample.labels is None else "stratified random"]
    if fitted.sample.weights is not None:
        words = ["unequal probabilities" + " within strata" * (fitted.sample.labels is not None)]
    if len(fitted.design.groups) > 1 and fitted.terms:
        words.append(
            "separate slopes" if separate and not fitted.sample.is_control else "common slope"
        )
    return ", ".join(words + ["points revisited"] * (fitted.sample.before is not None))


def strata_table(analysis: Analysis) -> Rows:
    return [
        {
            "Sample": fitted.sample.role,
            "Stratum": name,
            "Share of the area": percent(share, 1),
            "n": int(n),
        }
        for fitted in analysis.fitted
        if fitted.sample.labels is not None
        for name, share, n in zip(
            fitted.design.names, fitted.design.shares, fitted.design.counts, strict=True
        )
    ]


def rasters_table(analysis: Analysis) -> Rows:
    maps = analysis.maps
    if not (maps and (zonal := maps.zonal)):
        return []
    return [
        {
            "Raster": name,
            "Mean": counted(len(mean), "code") if isinstance(mean, dict) else f"{mean.overall:.6g}",
            "Area with values, ha": f"{zonal.valid_area:,.2f}",
            "Not covered": percent(zonal.uncovered, 1),
        }
        for name, mean in zip(maps.uses, zonal.means, strict=True)
    ]


def omissions_table(analysis: Analysis) -> Rows:
    return [
        {"File": o.file, "Rows": ", ".join(map(str, o.rows)), "Why": o.reason}
        for o in analysis.omissions
    ]


def result_numbers(analysis: Analysis) -> Rows:
    """Unrounded, for a spreadsheet."""
    shared = {"target": analysis.target, "unit": analysis.unit, "n": analysis.n}
    return _alike(
        [
            {"estimator": name, "recommended": name == analysis.recommended} | shared | figures
            for name, figures in as_json(analysis)["estimates"].items()
            if figures
        ]
    )


def part_numbers(analysis: Analysis) -> Rows:
    parts = as_json(analysis).get("parts", {})
    return _alike([{"part": name} | figures for name, figures in parts.items()])


def _alike(records: list[dict[str, Any]]) -> Rows:
    """With nested figures spread out, and the same columns in every row."""
    flat = pd.json_normalize(records, sep="_").astype(object)
    rows: Rows = flat.where(flat.notna(), None).to_dict("records")
    return rows


def stock_numbers(analysis: Analysis) -> Rows:
    """Every core's stock, if they came from lab sheets."""
    return [
        {"campaign": visit.name} | core
        for visit in analysis.read.visits
        if visit.stocks
        for core in visit.stocks.frame.to_dict("records")
    ]


def point_weights(analysis: Analysis) -> Rows:
    """A row for each point. Sign times weight times value sums to the estimate."""
    frames = []
    for fitted in analysis.fitted:
        sample = fitted.sample
        points = pd.DataFrame(
            {"file": sample.table.name, "row": sample.values.index}, sample.values.index
        )
        labels = {"point": sample.ids, "stratum": sample.labels, "part": sample.parts}
        points = points.assign(**{k: v for k, v in labels.items() if v is not None})
        points = points.assign(sign=sample.sign, value=sample.values)
        for term in fitted.terms:
            points[f"covariate {term.name}"] = term.values
        for name in [name for name in analysis.estimates if name != "difference"]:
            points[f"weight_{name}"] = fitted.fit_or_plain(name).weights
        if isinstance(fit := fitted.fits.get("learned"), LearnedFit):
            points["predicted out of fold"] = fit.predictions
        frames.append(points)
    rows: Rows = pd.concat(frames).to_dict("records")
    return rows
