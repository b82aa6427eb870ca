"""An analysis as unrounded numbers, for a spreadsheet."""

import pandas as pd

from mrvcore.analysis.estimates.figures import JsonObject, as_json
from mrvcore.analysis.estimates.fitting import FittedSample
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.learning import LearnedFit
from mrvcore.report.analysis_tables import conditions_table
from mrvcore.report.spreadsheets import Rows, xlsx_bytes


def workbook(analysis: Analysis) -> bytes:
    return xlsx_bytes(
        {
            "Results": result_numbers(analysis),
            "Periods": period_numbers(analysis),
            "Parts": domain_numbers(analysis),
            "Conditions": conditions_table(analysis),
            "Points": point_weights(analysis),
            "Stocks": stock_numbers(analysis),
            "Warnings": [{"warning": str(warning)} for warning in analysis.warnings],
        }
    )


def result_numbers(analysis: Analysis) -> Rows:
    unit = analysis.read.scale.written_unit
    shared = {"target": analysis.target, "unit": unit, "n": analysis.n}
    records = []
    for name, figures in as_json(analysis)["estimates"].items():
        if figures:
            record = {"estimator": name, "recommended": name == analysis.recommended}
            records.append(record | shared | figures)
    if analysis.has_several_periods:  # each period has its own, and the credits follow those
        for record in records:
            record.pop("deduction", None)
            record.pop("loss", None)
    return _flattened(records)


def period_numbers(analysis: Analysis) -> Rows:
    if not analysis.has_several_periods:
        return []
    return _flattened(as_json(analysis)["periods"])


def domain_numbers(analysis: Analysis) -> Rows:
    domains = as_json(analysis).get("parts", {})
    return _flattened([{"part": name} | figures for name, figures in domains.items()])


def stock_numbers(analysis: Analysis) -> Rows:
    """Every core's stock, if the stocks came from lab sheets."""
    rows = []
    for visit in analysis.read.visits:
        if visit.stocks:
            cores = visit.stocks.frame.to_dict("records")
            rows += [{"campaign": visit.name} | core for core in cores]
    return rows


def point_weights(analysis: Analysis) -> Rows:
    """A row for each point. Sign times weight times value sums to the estimate."""
    # The difference estimator is no weighted sum of the values.
    estimators = [name for name in analysis.estimates if name != "difference"]
    frames = [_points(fitted, estimators) for fitted in analysis.fitted]
    rows: Rows = pd.concat(frames).to_dict("records")
    return rows


def _points(fitted: FittedSample, estimators: list[str]) -> pd.DataFrame:
    sample = fitted.sample
    rows = sample.values.index
    points = pd.DataFrame({"file": sample.table.name, "row": rows}, index=rows)
    labels = {"point": sample.ids, "stratum": sample.labels, "part": sample.parts}
    if sample.clusters:
        labels["cluster"] = sample.clusters.labels
    for heading, column in labels.items():
        if column is not None:
            points[heading] = column
    points["sign"] = sample.sign
    points["value"] = sample.values
    for term in fitted.terms:
        points[f"covariate {term.name}"] = term.values
    for estimator in estimators:
        points[f"weight_{estimator}"] = fitted.fit_or_plain(estimator).weights
    learned = fitted.fits.get("learned")
    if isinstance(learned, LearnedFit):
        points["predicted out of fold"] = learned.predictions
    return points


def _flattened(records: list[JsonObject]) -> Rows:
    """Spread nested figures into columns, and give every row the same columns."""
    flat = pd.json_normalize(records, sep="_").astype(object)
    rows: Rows = flat.where(flat.notna(), None).to_dict("records")
    return rows
