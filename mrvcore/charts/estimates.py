"""Estimates from one sample: their intervals, and the correction that the map makes."""

from collections.abc import Mapping

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.charts.chart import GREY, LOOKS, MOST_POINTS, Chart, axis, dots, line, mark, series
from mrvcore.estimation import Estimate
from mrvcore.wording import NAMES, level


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
