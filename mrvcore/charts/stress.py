"""Charts that show where intervals fail, and on which side."""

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
    colour_of,
    dots,
    line,
    mark,
    segments,
)
from mrvcore.charts.performance import coverage_axis, monte_carlo_band, size_axis
from mrvcore.explain.simulation.stress import PLAIN, IntervalResults
from mrvcore.simulation import Performance, Population
from mrvcore.simulation.campaigns.results import Campaigns, Changes

# A colour, marker and dash for each interval of the regression estimator. All are bluish, as it is.
_FORMULA_LOOKS = {
    "residual": ("#7cc4ef", "circle-open", "dot"),
    "g-weight": (colour_of("regression"), "circle", "solid"),
    "linearized": ("#7cc4ef", "triangle-up", "dash"),
    "jackknife": ("#12a5a5", "x", "dashdot"),
    "skew-aware": ("#7d5fe0", "diamond", "dash"),
}
_REGRESSION = 1  # its place among the estimators of simulated campaigns
_CELLS_SHOWN = 1500


def coverage_chart(
    title: str, intervals: IntervalResults, confidence: float, tolerance: float
) -> Chart:
    """Each interval's coverage against the sample size, over the band that is close enough."""
    plain = intervals[PLAIN]
    sizes = [row.n for row in plain.rows]
    low = [confidence - tolerance] * 2
    high = [confidence + tolerance] * 2
    traces = [band("Close enough", [1, 2 * max(sizes)], low, high, GREEN, showlegend=True)]
    coverages = []
    for name, interval in intervals.items():
        traces += _coverage_curve(name, interval.rows)
        coverages += [row.coverage for row in interval.rows]
    layout = size_axis(sizes, plain.at_n.n)
    layout |= {"yaxis": coverage_axis(min(coverages)), "height": 360}
    caption = (
        "An interval can be trusted from the n at which its curve stays in the green. The shade "
        "around a curve is the simulation's own uncertainty."
    )
    return Chart(title, traces, layout, caption)


def _coverage_curve(name: str, rows: list[Performance]) -> list[Spec]:
    if name == PLAIN:
        colour, symbol = LOOKS["hte"]
        dash = "solid"
        band_colour = colour
    else:
        colour, symbol, dash = _FORMULA_LOOKS[rows[0].formula]
        band_colour = colour_of("regression")
    sizes = [row.n for row in rows]
    coverages = np.array([row.coverage for row in rows])
    curve = dots(name, sizes, coverages, colour, symbol, mode="lines+markers", legendgroup=name)
    curve["line"]["dash"] = dash
    return [monte_carlo_band(name, rows, "coverage", band_colour, legendgroup=name), curve]


def misses_chart(intervals: IntervalResults, confidence: float) -> Chart:
    """How often each interval lies above the truth and below it, at the visitor's n."""
    names = [name.replace(", ", ",<br>") for name in intervals]
    rows = [interval.at_n for interval in intervals.values()]
    traces = [
        bars("Too high: over-credits", names, [row.missed_above for row in rows], RED),
        bars("Too low: under-credits", names, [row.missed_below for row in rows], GREY),
    ]
    layout = {
        "xaxis": axis("", tickangle=0),
        "yaxis": axis("Intervals that miss", tickformat=".1~%", hoverformat=".1%"),
        "shapes": [mark((1 - confidence) / 2, across=True, dash="dash")],
    }
    caption = "An honest interval meets the dashed line on each side."
    if not rows[0].change:
        caption += " For a baseline campaign the sides swap: there, too low over-credits."
    return Chart(f"Which way do the misses go at n = {rows[0].n:,}?", traces, layout, caption)


def zip_chart(campaigns: Campaigns | Changes, formula: str, confidence: float) -> Chart:
    """The regression's intervals, ranked by error over margin (Morris, White and Crowther 2019)."""
    errors = campaigns.errors[_REGRESSION]
    below, above = (side[_REGRESSION] for side in campaigns.reach(formula, confidence))
    margin_towards_truth = np.where(errors > 0, below, above)
    order = np.argsort(np.abs(errors) / np.maximum(margin_towards_truth, 1e-300))
    low = (errors - below)[order]
    high = (errors + above)[order]
    ranks = np.linspace(0, 1, len(order))

    traces = []
    for name, chosen, colour in (
        ("Holds the truth", (low <= 0) & (high >= 0), colour_of("regression")),
        ("Too high", low > 0, RED),
        ("Too low", high < 0, GREY),
    ):
        x, y = segments(low[chosen], high[chosen], ranks[chosen])
        trace = line(name, x, y, colour, hoverinfo="skip")
        trace["line"]["width"] = 1
        traces.append(trace)

    reach = float(np.quantile(np.maximum(-low, high), 0.99))
    layout = {
        "xaxis": axis("Interval less the truth, t C/ha", range=[-reach, reach]),
        "yaxis": axis("Rank by error over margin", tickformat=".0%", range=[0, 1.01]),
        "shapes": [mark(0, dash="solid"), mark(confidence, across=True, dash="dash")],
    }
    caption = f"{len(order):,} intervals, the worst on top. Misses should begin at the dashed line."
    return Chart(f"Zip plot at n = {campaigns.n:,}, {formula}", traces, layout, caption)


def population_chart(population: Population) -> Chart:
    cells = np.random.default_rng(0).integers(len(population.table), size=_CELLS_SHOWN)
    map_values = population.table[cells, 1]
    cloud = dots("Cells", map_values, population.stock[cells], GREY, size=4, opacity=0.6)
    layout = {"xaxis": axis("Map value, in standard deviations"), "yaxis": axis("Stock, t C/ha")}
    caption = f"The stock against the map in {_CELLS_SHOWN:,} cells."
    return Chart("The population", [cloud], layout, caption)
