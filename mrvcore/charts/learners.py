"""Learned models against the straight line: variance, coverage and fitted curves."""

from collections.abc import Mapping

import numpy as np

from mrvcore.charts.chart import GREY, LOOKS, Chart, Spec, axis, dots, line, mark
from mrvcore.explain.simulation.learners import TITLES, LearnerRows
from mrvcore.simulation.studies.learner_comparison import (
    CONFIDENCE,
    FEWEST_COVERED,
    LearnerComparison,
)
from mrvcore.wording import level


def variance_chart(rows: LearnerRows) -> Chart:
    ratios = {model: (row.variance_ratio, row.variance_ratio_mcse) for model, row in rows.items()}
    highest = max(1.3, *(ratio + 2 * mcse for ratio, mcse in ratios.values()))
    x_axis = axis("Share of the plain mean's variance", range=[0, highest])
    layout = _ranking_layout(len(rows), x_axis, mark(1, " Plain mean", dash="dash"))
    caption = "Further left is better. Bars are the simulation's own 95 % uncertainty."
    return Chart("How much variance is left?", _ranking(ratios), layout, caption)


def coverage_chart(rows: LearnerRows, cross_fitted: LearnerRows | None = None) -> Chart:
    """Where the rows are not cross-fitted, `cross_fitted` are marked beside them."""
    coverages = {model: (row.coverage, row.coverage_mcse) for model, row in rows.items()}
    lowest = min(0.7, *(coverage - 2 * mcse for coverage, mcse in coverages.values()))
    tick_step = 0.05 if lowest > 0.6 else 0.1
    ticks = np.arange(CONFIDENCE, lowest, -tick_step).round(2).tolist()
    x_axis = axis(
        "Intervals that hold the truth",
        range=[lowest, 1],
        tickvals=ticks,
        ticktext=[f"{share:.0%}" for share in ticks],
    )
    layout = _ranking_layout(len(rows), x_axis, mark(CONFIDENCE, " Honest", dash="dash"))
    traces = _ranking(coverages)
    caption = (
        f"A little left of the dashed line will do. Below {level(FEWEST_COVERED)} is too narrow."
    )
    if cross_fitted:
        learners = [model for model in cross_fitted if model != "line"]
        x = [cross_fitted[model].coverage for model in learners]
        y = [TITLES[model] for model in learners]
        traces.append(dots("With cross-fitting", x, y, GREY, "circle-open", 13))
        caption += " Rings: with cross-fitting."
    return Chart("Can its interval be trusted?", traces, layout, caption)


def curve_chart(comparison: LearnerComparison, model: str) -> Chart:
    """What a model makes of the first campaign's samples."""
    population = comparison.population
    map_values, stocks = comparison.first_sample()
    low, high = np.quantile(population.table[:, 1], [0.001, 0.999]).tolist()
    x = np.linspace(low, high, 200)
    colour, _ = _look(model)
    curve = line(TITLES[model], x, comparison.curve(model, x), colour)
    curve["line"]["width"] = 3
    samples = dots("Samples", map_values, stocks, GREY, size=5, opacity=0.55)
    stock_range = np.quantile(population.stock, [0.0005, 0.999]).tolist()
    layout = {
        "xaxis": axis("Map value, standardised", range=[low, high]),
        "yaxis": axis("Stock, t C/ha", range=stock_range),
        "showlegend": False,
        "height": 210,
    }
    return Chart(TITLES[model], [samples, curve], layout)


def _look(model: str) -> tuple[str, str]:
    if model == "line":
        return LOOKS["regression"]
    return LOOKS["learned"]


def _ranking(shares: Mapping[str, tuple[float, float]]) -> list[Spec]:
    """A dot with a 95 % bar for each model, from a share and its Monte Carlo error."""
    traces = []
    for model, (share, mcse) in shares.items():
        title = TITLES[model]
        colour, symbol = _look(model)
        bar = {"array": [1.96 * mcse], "color": colour}
        traces.append(dots(title, [share], [title], colour, symbol, 13, error_x=bar))
    return traces


def _ranking_layout(models: int, x_axis: Spec, yardstick: Spec) -> Spec:
    return {
        "xaxis": x_axis | {"tickformat": ".0%", "hoverformat": ".1%", "showgrid": True},
        "yaxis": axis("", range=[models - 0.5, -1]),
        "shapes": [yardstick],
        "showlegend": False,
        "height": 120 + 30 * models,
    }
