"""Charts that show where intervals fail, and on which side."""

from collections.abc import Mapping, Sequence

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
from mrvcore.simulation.campaigns import Campaigns, Changes

# All of these belong to the regression estimator, so all are blue.
_FORMULAS = {
    "residual": ("#7cc4ef", "circle-open", "dot"),
    "g-weight": (LOOKS["regression"][0], "circle", "solid"),
    "linearized": ("#7cc4ef", "triangle-up", "dash"),
    "jackknife": ("#12a5a5", "x", "dashdot"),
    "skew-aware": ("#7d5fe0", "diamond", "dash"),
}
Intervals = Mapping[str, Sequence[Performance]]  # each one's rows, by its name


def coverage_chart(
    title: str, intervals: Intervals, confidence: float, tolerance: float, own_n: int
) -> Chart:
    every_row = [row for rows in intervals.values() for row in rows]
    sizes = sorted({row.n for row in every_row})
    low, high = [confidence - tolerance] * 2, [confidence + tolerance] * 2
    traces = [band("Close enough", [1, 2 * sizes[-1]], low, high, GREEN, showlegend=True)]
    for name, rows in intervals.items():
        plain = rows[0].estimator == "HTE"
        colour, symbol, dash = (*LOOKS["hte"], "solid") if plain else _FORMULAS[rows[0].formula]
        shade, drawn = curve(rows, "hte" if plain else "regression", "coverage")
        group = {"legendgroup": name}
        traces.append(shade | group | {"name": f"{name}, Monte Carlo band"})
        traces.append(
            dots(name, drawn["x"], drawn["y"], colour, symbol, mode="lines+markers") | group
        )
        traces[-1]["line"]["dash"] = dash
    lowest = min(row.coverage for row in every_row)
    return Chart(
        title,
        traces,
        size_axis(sizes, own_n) | {"yaxis": coverage_axis(lowest), "height": 360},
        "An interval can be trusted from the n at which its curve stays in the green. The shade "
        "around a curve is the simulation's own uncertainty.",
    )


def misses_chart(rows: Mapping[str, Performance], confidence: float) -> Chart:
    """`rows` are those of one sample size, by the interval's name."""
    names, shown = [name.replace(", ", ",<br>") for name in rows], list(rows.values())
    traces = [
        bars("Too high: over-credits", names, [row.missed_above for row in shown], RED),
        bars("Too low: under-credits", names, [row.missed_below for row in shown], GREY),
    ]
    layout = {
        "xaxis": axis("", tickangle=0),
        "yaxis": axis("Intervals that miss", tickformat=".1~%", hoverformat=".1%"),
        "shapes": [mark((1 - confidence) / 2, across=True, dash="dash")],
    }
    caption = "An honest interval meets the dashed line on each side."
    if not shown[0].change:
        caption += " For a baseline campaign the sides swap: there, too low over-credits."
    return Chart(f"Which way do the misses go at n = {shown[0].n:,}?", traces, layout, caption)


def segments(
    low: np.ndarray, high: np.ndarray, height: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Level lines as one trace, with gaps between them."""
    gaps = np.full(len(low), np.nan)
    return np.c_[low, high, gaps].ravel(), np.c_[height, height, gaps].ravel()


def zip_chart(campaigns: Campaigns | Changes, formula: str, confidence: float) -> Chart:
    errors = campaigns.errors[1]
    below, above = (side[1] for side in campaigns.reach(formula, confidence))
    order = np.argsort(np.abs(errors) / np.maximum(np.where(errors > 0, below, above), 1e-300))
    low, high, rank = (
        (errors - below)[order],
        (errors + above)[order],
        np.linspace(0, 1, len(order)),
    )
    traces: list[Spec] = []
    for name, chosen, colour in (
        ("Holds the truth", (low <= 0) & (high >= 0), LOOKS["regression"][0]),
        ("Too high", low > 0, RED),
        ("Too low", high < 0, GREY),
    ):
        x, y = segments(low[chosen], high[chosen], rank[chosen])
        traces.append(line(name, x, y, colour, hoverinfo="skip"))
        traces[-1]["line"]["width"] = 1
    reach = float(np.quantile(np.maximum(-low, high), 0.99))
    layout = {
        "xaxis": axis("Interval less the truth, t C/ha", range=[-reach, reach]),
        "yaxis": axis("Rank by error over margin", tickformat=".0%", range=[0, 1.01]),
        "shapes": [mark(0, dash="solid"), mark(confidence, across=True, dash="dash")],
    }
    caption = f"{len(order):,} intervals, the worst on top. Misses should begin at the dashed line."
    return Chart(f"Zip plot at n = {campaigns.n:,}, {formula}", traces, layout, caption)


def population_chart(population: Population) -> Chart:
    cells = np.random.default_rng(0).integers(len(population.table), size=1500)
    cloud = dots(
        "Cells", population.table[cells, 1], population.stock[cells], GREY, size=4, opacity=0.6
    )
    layout = {"xaxis": axis("Map value, in standard deviations"), "yaxis": axis("Stock, t C/ha")}
    return Chart("The population", [cloud], layout, "The stock against the map in 1,500 cells.")
