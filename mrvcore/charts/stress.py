"""Charts that show where intervals fail, and on which side."""

from collections.abc import Sequence

import numpy as np

from mrvcore.charts.chart import (
    GREEN,
    GREY,
    LOOKS,
    RED,
    Chart,
    Spec,
    axis,
    band,
    bars,
    dots,
    line,
    mark,
)
from mrvcore.charts.performance import coverage_axis, curve, size_axis
from mrvcore.simulation import Performance, Population
from mrvcore.simulation.campaigns import Campaigns
from mrvcore.wording import NAMES

# All four belong to the regression estimator, so all are blue.
_METHODS = {
    "residual": ("#7cc4ef", "circle-open", "dot"),
    "g-weight": (LOOKS["regression"][0], "circle", "solid"),
    "linearized": ("#7d7fe0", "triangle-up", "dash"),
    "jackknife": ("#12a5a5", "star", "dashdot"),
}


def methods_chart(
    rows: Sequence[Performance], confidence: float, tolerance: float, own_n: int
) -> Chart:
    sizes = sorted({row.n for row in rows})
    ends = [1, 2 * sizes[-1]]
    low, high = [confidence - tolerance] * 2, [confidence + tolerance] * 2
    traces = [
        band("Tolerance", ends, low, high, GREEN, showlegend=True),
        *curve(rows, "hte", "coverage"),
    ]
    for method, (colour, symbol, dash) in _METHODS.items():
        own = [row for row in rows if (row.estimator, row.se_method) == ("SRE-corr", method)]
        shade, drawn = curve(own, "regression", "coverage")
        name, group = f"Regression, {method}", {"legendgroup": method}
        traces.append(shade | group | {"name": f"{name}, Monte Carlo band"})
        traces.append(
            dots(name, drawn["x"], drawn["y"], colour, symbol, mode="lines+markers") | group
        )
        traces[-1]["line"]["dash"] = dash
    lowest = min(row.coverage for row in rows if row.estimator != "SRE-uncorr")
    return Chart(
        "Coverage under each standard error",
        traces,
        size_axis(sizes, own_n) | {"yaxis": coverage_axis(lowest), "height": 380},
        "A curve is safe from the n at which it and its Monte Carlo band stay in the green.",
    )


def misses_chart(rows: Sequence[Performance], confidence: float) -> Chart:
    """`rows` are those of one sample size."""
    shown = [row for row in rows if row.estimator != "SRE-uncorr"]
    names = [NAMES["hte"] if row.estimator == "HTE" else row.se_method for row in shown]
    traces = [
        bars("Too high: over-credits", names, [row.missed_above for row in shown], RED),
        bars("Too low: under-credits", names, [row.missed_below for row in shown], GREY),
    ]
    layout = {
        "xaxis": axis("Plain mean, and regression by standard error"),
        "yaxis": axis("Intervals that miss", tickformat=".0%", hoverformat=".1%"),
        "shapes": [mark((1 - confidence) / 2, across=True, dash="dash")],
    }
    caption = (
        "An honest interval meets the dashed line on each side. For a baseline campaign the "
        "sides swap: there, too low over-credits."
    )
    return Chart(f"Which way do the misses go at n = {shown[0].n:,}?", traces, layout, caption)


def segments(
    low: np.ndarray, high: np.ndarray, height: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Level lines as one trace, with gaps between them."""
    gaps = np.full(len(low), np.nan)
    return np.c_[low, high, gaps].ravel(), np.c_[height, height, gaps].ravel()


def zip_chart(campaigns: Campaigns, se_method: str, confidence: float) -> Chart:
    errors = campaigns.errors[1]
    margins = campaigns.margins(se_method, confidence)[1]
    order = np.argsort(np.abs(errors) / np.maximum(margins, 1e-300))
    errors, margins, rank = errors[order], margins[order], np.linspace(0, 1, len(order))
    traces: list[Spec] = []
    for name, chosen, colour in (
        ("Holds the truth", np.abs(errors) <= margins, LOOKS["regression"][0]),
        ("Too high", errors > margins, RED),
        ("Too low", errors < -margins, GREY),
    ):
        x, y = segments((errors - margins)[chosen], (errors + margins)[chosen], rank[chosen])
        traces.append(line(name, x, y, colour, hoverinfo="skip"))
        traces[-1]["line"]["width"] = 1
    reach = float(np.quantile(np.abs(errors) + margins, 0.99))
    layout = {
        "xaxis": axis("Interval less the truth, t C/ha", range=[-reach, reach]),
        "yaxis": axis("Rank by error over margin", tickformat=".0%", range=[0, 1.01]),
        "shapes": [mark(0, dash="solid"), mark(confidence, across=True, dash="dash")],
    }
    caption = f"{len(order):,} intervals, the worst on top. Misses should begin at the dashed line."
    return Chart(f"Zip plot at n = {campaigns.n:,}, {se_method}", traces, layout, caption)


def population_chart(population: Population) -> Chart:
    cells = np.random.default_rng(0).integers(len(population.table), size=1500)
    cloud = dots(
        "Cells", population.table[cells, 1], population.stock[cells], GREY, size=4, opacity=0.6
    )
    layout = {"xaxis": axis("Map value, in standard deviations"), "yaxis": axis("Stock, t C/ha")}
    return Chart("The population", [cloud], layout, "The stock against the map in 1,500 cells.")
