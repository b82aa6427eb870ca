"""Estimates from one sample: their intervals, and the correction that the map makes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.charts.chart import GREY, LOOKS, MOST_POINTS, Chart, axis, dots, line, mark, series
from mrvcore.estimation import Estimate
from mrvcore.wording import NAMES, level

if TYPE_CHECKING:
    from mrvcore.analysis.fitting import Fitted
    from mrvcore.analysis.result import Analysis


def interval_chart(estimates: Mapping[str, Estimate], confidence: float, title: str) -> Chart:
    traces = [
        series(
            name,
            [found.mean],
            [NAMES[name]],
            12,
            mode="markers",
            error_x={"array": [found.margin(confidence)], "thickness": 2.5, "width": 6},
        )
        for name, found in estimates.items()
    ]
    layout = {"xaxis": axis(title), "yaxis": axis("", autorange="reversed"), "showlegend": False}
    layout["height"] = min(80 + 60 * len(traces), 300)
    return Chart(f"Estimates with {level(confidence)} intervals", traces, layout)


def correction_chart(
    x: Floats,
    z: Floats,
    *,
    plain: tuple[float, float],
    corrected: tuple[float, float],
    slope: float,
    titles: tuple[str, str],
) -> Chart:
    """The step along the fitted line, from the sample's map mean to the area's."""
    step = max(len(x) // MOST_POINTS, 1)
    ends = np.array([min(x.min(), corrected[0]), max(x.max(), corrected[0])])
    blue = LOOKS["regression"][0]
    path = [plain[0], corrected[0], corrected[0]], [plain[1], plain[1], corrected[1]]
    traces = [
        dots("Samples", x[::step], z[::step], GREY, size=6, opacity=0.6, showlegend=False),
        line("Fitted line", ends, plain[1] + slope * (ends - plain[0]), blue, showlegend=False),
        line("Correction", *path, LOOKS["hte"][0], showlegend=False),
        series("hte", plain[:1], plain[1:], 13, mode="markers"),
        series("regression", corrected[:1], corrected[1:], 11, mode="markers"),
    ]
    layout = {
        "xaxis": axis(titles[0]),
        "yaxis": axis(titles[1]),
        "shapes": [mark(corrected[0], " mean over the area")],
    }
    caption = "The estimate slides along the line to the map's mean over the area."
    return Chart("The correction", traces, layout, caption)


def analysis_charts(analysis: Analysis) -> list[Chart]:
    request = analysis.request
    what = f"Change in {request.target}" if request.is_change else request.target
    charts = [interval_chart(analysis.estimates, request.confidence, f"{what}, {request.unit}")]
    for part in analysis.parts:
        if "regression" in part.fits:
            chart = _fit_chart(
                part, request.target if part.sample.before is None else what, request.unit
            )
            suffix = f": {part.sample.role}" if len(analysis.parts) > 1 else ""
            charts.append(replace(chart, title=chart.title + suffix))
    if analysis.maps and any(part.sample.located for part in analysis.parts):
        from mrvcore.charts.sample_map import sample_map

        charts.append(sample_map(analysis))
    return charts


def _fit_chart(part: Fitted, target: str, unit: str) -> Chart:
    """Against the covariate if there is one slope, and else against the model's prediction."""
    fit, z = part.fits["regression"], part.sample.values.to_numpy()
    if len(fit.slopes) == 1 and len(part.design.groups) == 1:
        x, name = part.covariates[:, 0], part.terms[0].name
        slope, area_mean = float(fit.slopes[0]), float(part.overall_means[0])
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
        plain=(float(part.design.weights @ x), part.fits["hte"].mean),
        corrected=(area_mean, fit.mean),
        slope=slope,
        titles=(name, f"{target}, {unit}"),
    )
