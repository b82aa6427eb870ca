"""The charts of an analysis: its campaigns, its estimates, and the fit behind them."""

from dataclasses import replace

import numpy as np

from mrvcore.analysis.estimates.fitting import Fitted
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.analysis.estimates.series import series as campaign_levels
from mrvcore.charts.chart import Chart, axis, plain, series
from mrvcore.charts.estimates import correction_chart, error_bars, interval_chart, prediction_chart
from mrvcore.learning import LearnedFit
from mrvcore.wording import level


def series_chart(analysis: Analysis) -> Chart:
    levels = campaign_levels(analysis)
    dated = all(own.year for own in levels)
    x = np.array([own.year if dated else plain(own.label) for own in levels]).tolist()
    margins = error_bars((own.mean for own in levels), analysis.reach, thickness=2)
    means = series(analysis.recommended, x, [own.mean.mean for own in levels], 10, error_y=margins)
    ticks = {"tickvals": x, "ticktext": [plain(own.label) for own in levels]}
    layout = {
        "xaxis": axis("Campaign", **ticks, type="linear" if dated else "category"),
        "yaxis": axis(f"{analysis.target}, {analysis.unit}"),
        "showlegend": False,
    }
    caption = f"Means with {level(analysis.confidence)} intervals."
    if analysis.request.sampling.pair_by:
        caption += " Revisited points give the change more precisely than these suggest."
    return Chart("Each campaign", [means], layout, caption)


def analysis_charts(analysis: Analysis) -> list[Chart]:
    target, unit, is_change = analysis.target, analysis.unit, analysis.request.is_change
    what = f"Change in {target}" if is_change else target
    charts = [series_chart(analysis)] if is_change else []
    charts.append(
        interval_chart(analysis.estimates, analysis.reach, analysis.confidence, f"{what}, {unit}")
    )
    for fitted in analysis.fitted:
        measured = target if fitted.sample.before is None else what
        if isinstance(fit := fitted.fits.get("learned"), LearnedFit):
            values = fitted.sample.values.to_numpy()
            chart = prediction_chart(fit.predictions, values, f"{measured}, {unit}")
        elif "regression" in fitted.fits:
            chart = _fit_chart(fitted, measured, unit)
        else:
            continue
        suffix = f": {fitted.sample.role}" if len(analysis.fitted) > 1 else ""
        charts.append(replace(chart, title=chart.title + suffix))
    if any(fitted.sample.located for fitted in analysis.fitted):
        from mrvcore.charts.sample_map import sample_map

        charts.append(sample_map(analysis))
    return charts


def _fit_chart(fitted: Fitted, target: str, unit: str) -> Chart:
    """Against the covariate if there is one slope, and else against the model's prediction."""
    fit, z = fitted.fits["regression"], fitted.sample.values.to_numpy()
    if len(fit.slopes) == 1 and len(fitted.design.groups) == 1:
        x, name = fitted.covariates[:, 0], fitted.terms[0].name
        slope, area_mean = float(fit.slopes[0]), float(fitted.overall_means[0])
    else:
        x, name, slope, area_mean = (
            z - fit.residuals,
            f"The model's prediction, {unit}",
            1,
            fit.mean,
        )
    return correction_chart(
        x,
        z,
        plain=(float(fitted.design.weights @ x), fitted.fits["hte"].mean),
        corrected=(area_mean, fit.mean),
        slope=slope,
        titles=(name, f"{target}, {unit}"),
    )
