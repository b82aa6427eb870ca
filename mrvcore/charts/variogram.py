"""An empirical variogram under its fitted curve, with the pairs behind each dot."""

import numpy as np

from mrvcore.charts.chart import GREY, RED, Chart, axis, bars, colour_of, dots, faded, line, mark
from mrvcore.variography.fit import PilotVariogram

_CURVE_POINTS = 120
_BARS_SHARE_OF_HEIGHT = 0.25


def variogram_chart(variogram: PilotVariogram) -> Chart:
    empirical = variogram.empirical
    model = variogram.model
    farthest = variogram.classes.median_distance
    distances = np.linspace(farthest / 1e6, farthest, _CURVE_POINTS)
    curve = model.semivariance(distances)

    counts = [f"{pairs:,} pairs" for pairs in empirical.pairs]
    traces = [
        bars(
            "Pairs of points",
            empirical.distances,
            empirical.pairs,
            faded(GREY, 0.45),
            yaxis="y2",
            width=farthest / 60,
        ),
        dots(
            "Measured",
            empirical.distances,
            empirical.semivariances,
            colour_of("regression"),
            size=9,
            hovertext=counts,
        ),
        line("Fitted", distances, curve, RED),
    ]
    marks = []
    if variogram.has_pattern and variogram.levels_off:
        marks.append(mark(model.range, "Range"))

    highest = max(empirical.semivariances.max(), curve.max())
    layout = {
        "height": 400,
        "xaxis": axis("Distance between two points, m", range=[0, farthest], anchor="y2"),
        "yaxis": axis(
            _semivariance_title(variogram),
            range=[0, 1.2 * highest],
            domain=[_BARS_SHARE_OF_HEIGHT + 0.05, 1],
        ),
        "yaxis2": axis("Pairs", domain=[0, _BARS_SHARE_OF_HEIGHT], nticks=3),
        "shapes": marks,
    }
    caption = (
        "Each dot is half the mean squared difference between points that far apart. The curve "
        "starts at the nugget, and levels off at the sill when it reaches the range. A dot with "
        "few pairs can lie far from it by chance."
    )
    return Chart("How much two points differ, by their distance", traces, layout, caption)


def _semivariance_title(variogram: PilotVariogram) -> str:
    unit = variogram.points.unit
    if unit is None:
        return "Semivariance"
    return f"Semivariance, ({unit.shown})²"
