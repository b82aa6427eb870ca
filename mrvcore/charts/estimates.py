"""Estimates from one sample: their intervals, and the correction that the map makes."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.charts.chart import (
    GREY,
    MOST_POINTS,
    Chart,
    Spec,
    axis,
    colour_of,
    dots,
    line,
    mark,
    series,
)
from mrvcore.estimation import Estimate
from mrvcore.wording import NAMES, level

Reach = Callable[[Estimate], tuple[float, float]]  # of its interval, below and above


def error_bars(estimates: Iterable[Estimate], reach: Reach, **style: float) -> Spec:
    """Each estimate's interval, for a trace's `error_x` or `error_y`."""
    reaches = [reach(estimate) for estimate in estimates]
    below = [float(below) for below, _ in reaches]
    above = [float(above) for _, above in reaches]
    bars: Spec = {"array": above}
    if below != above:
        bars["arrayminus"] = below
    return bars | style


def _thinned(values: Floats) -> Floats:
    """Every few of very many values, so that a browser can draw them."""
    return values[:: max(len(values) // MOST_POINTS, 1)]


def interval_chart(
    estimates: Mapping[str, Estimate], reach: Reach, confidence: float, title: str
) -> Chart:
    traces = [
        series(
            name,
            [estimate.mean],
            [NAMES[name]],
            12,
            mode="markers",
            error_x=error_bars([estimate], reach, thickness=2.5, width=6),
        )
        for name, estimate in estimates.items()
    ]
    layout = {
        "xaxis": axis(title),
        "yaxis": axis("", autorange="reversed"),
        "showlegend": False,
        "height": min(80 + 60 * len(traces), 300),
    }
    return Chart(f"Estimates with {level(confidence)} intervals", traces, layout)


def prediction_chart(predicted: Floats, measured: Floats, what: str) -> Chart:
    ends = np.array([min(predicted.min(), measured.min()), max(predicted.max(), measured.max())])
    traces = [
        line("Perfect prediction", ends, ends, GREY, "dash"),
        dots(
            "Samples",
            _thinned(predicted),
            _thinned(measured),
            colour_of("learned"),
            size=6,
            opacity=0.7,
        ),
    ]
    layout = {"xaxis": axis(f"Predicted {what}"), "yaxis": axis("Measured"), "showlegend": False}
    caption = "Each point is predicted by models that never saw it. On the dashed line, they agree."
    return Chart("Predicted against measured", traces, layout, caption)


def correction_chart(
    x: Floats,
    z: Floats,
    *,
    plain: tuple[float, float],
    corrected: tuple[float, float],
    slope: float,
    titles: tuple[str, str],
) -> Chart:
    """The step along the fitted line, from the sample's map mean to the area's.

    `x` and `z` are the samples' map values and stocks. `plain` and `corrected` are the step's two
    ends, each a map mean and an estimate. `titles` are those of the axes.
    """
    sample_x, plain_mean = plain
    area_x, corrected_mean = corrected
    x_title, y_title = titles
    ends = np.array([min(x.min(), area_x), max(x.max(), area_x)])
    fitted = plain_mean + slope * (ends - sample_x)
    step_x = [sample_x, area_x, area_x]
    step_y = [plain_mean, plain_mean, corrected_mean]
    traces = [
        dots("Samples", _thinned(x), _thinned(z), GREY, size=6, opacity=0.6, showlegend=False),
        line("Fitted line", ends, fitted, colour_of("regression"), showlegend=False),
        line("Correction", step_x, step_y, colour_of("hte"), showlegend=False),
        series("hte", [sample_x], [plain_mean], 13, mode="markers"),
        series("regression", [area_x], [corrected_mean], 11, mode="markers"),
    ]
    layout = {
        "xaxis": axis(x_title),
        "yaxis": axis(y_title),
        "shapes": [mark(area_x, " mean over the area")],
    }
    caption = "The estimate slides along the line to the map's mean over the area."
    return Chart("The correction", traces, layout, caption)
