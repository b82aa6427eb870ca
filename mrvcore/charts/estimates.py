"""Estimates from one sample: their intervals, and the correction that the map makes."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.charts.chart import (
    GREY,
    LOOKS,
    MOST_POINTS,
    Chart,
    Spec,
    axis,
    dots,
    line,
    mark,
    series,
)
from mrvcore.estimation import Estimate
from mrvcore.wording import NAMES, level

Reach = Callable[[Estimate], tuple[float, float]]  # of its interval, below and above


def error_bars(estimates: Iterable[Estimate], reach: Reach, **style: float) -> Spec:
    below, above = np.array([reach(estimate) for estimate in estimates]).reshape(-1, 2).T.tolist()
    return {"array": above} | ({} if below == above else {"arrayminus": below}) | style


def interval_chart(
    estimates: Mapping[str, Estimate], reach: Reach, confidence: float, title: str
) -> Chart:
    traces = [
        series(
            name,
            [found.mean],
            [NAMES[name]],
            12,
            mode="markers",
            error_x=error_bars([found], reach, thickness=2.5, width=6),
        )
        for name, found in estimates.items()
    ]
    layout = {"xaxis": axis(title), "yaxis": axis("", autorange="reversed"), "showlegend": False}
    layout["height"] = min(80 + 60 * len(traces), 300)
    return Chart(f"Estimates with {level(confidence)} intervals", traces, layout)


def prediction_chart(predicted: Floats, measured: Floats, what: str) -> Chart:
    step = max(len(measured) // MOST_POINTS, 1)
    ends = np.array([min(predicted.min(), measured.min()), max(predicted.max(), measured.max())])
    traces = [
        line("Perfect prediction", ends, ends, GREY, "dash"),
        dots(
            "Samples", predicted[::step], measured[::step], LOOKS["learned"][0], size=6, opacity=0.7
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
