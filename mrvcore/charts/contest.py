"""Learned models against the straight line: variance, coverage and fitted curves."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from mrvcore.charts.chart import GREY, LOOKS, Chart, Spec, axis, dots, line, mark
from mrvcore.learning import LEARNERS
from mrvcore.simulation import Performance
from mrvcore.simulation.contest import CONFIDENCE, FEWEST_COVERED, Contest
from mrvcore.wording import level

Rows = Mapping[str, Performance]  # by model
TITLES = {"line": "Straight line"} | {name: learner.title for name, learner in LEARNERS.items()}


def _look(model: str) -> tuple[str, str]:
    return LOOKS["regression" if model == "line" else "learned"]


def _ranking(title: str, rows: Rows, measure: str, x: Spec, at: Spec, caption: str) -> Chart:
    traces = []
    for model, row in rows.items():
        error = {"array": [1.96 * getattr(row, f"{measure}_mcse")], "color": _look(model)[0]}
        point = [getattr(row, measure)], [TITLES[model]]
        traces.append(dots(TITLES[model], *point, *_look(model), 13, error_x=error))
    layout = {
        "xaxis": x | {"tickformat": ".0%", "hoverformat": ".1%", "showgrid": True},
        "yaxis": axis("", range=[len(rows) - 0.5, -1]),
        "shapes": [at],
        "showlegend": False,
        "height": 120 + 30 * len(rows),
    }
    return Chart(title, traces, layout, caption)


def variance_chart(rows: Rows) -> Chart:
    top = max(1.3, *(row.variance_ratio + 2 * row.variance_ratio_mcse for row in rows.values()))
    return _ranking(
        "How much variance is left?",
        rows,
        "variance_ratio",
        axis("Share of the plain mean's variance", range=[0, top]),
        mark(1, " Plain mean", dash="dash"),
        "Further left is better. Bars are the simulation's own 95 % uncertainty.",
    )


def coverage_chart(rows: Rows, cross_fitted: Rows) -> Chart:
    """`cross_fitted` are marked beside rows that are not, to compare."""
    low = min(0.7, *(row.coverage - 2 * row.coverage_mcse for row in rows.values()))
    levels = np.arange(CONFIDENCE, low, -0.05 if low > 0.6 else -0.1).round(2).tolist()
    ticks = {"tickvals": levels, "ticktext": [f"{share:.0%}" for share in levels]}
    chart = _ranking(
        "Can its interval be trusted?",
        rows,
        "coverage",
        axis("Intervals that hold the truth", range=[low, 1], **ticks),
        mark(CONFIDENCE, " Honest", dash="dash"),
        f"A little left of the dashed line will do. Below {level(FEWEST_COVERED)} is too narrow.",
    )
    if not (learners := [model for model in cross_fitted if model != "line"]):
        return chart
    points = [cross_fitted[model].coverage for model in learners], [TITLES[m] for m in learners]
    rings = dots("With cross-fitting", *points, GREY, "circle-open", 13)
    caption = f"{chart.caption} Rings: with cross-fitting."
    return replace(chart, traces=[*chart.traces, rings], caption=caption)


def curve_chart(contest: Contest, model: str) -> Chart:
    x, stocks = contest.first_sample()
    population = contest.trial.population
    low, high = np.quantile(population.table[:, 1], [0.001, 0.999]).tolist()
    across = np.linspace(low, high, 200)
    traces = [
        dots("Samples", x, stocks, GREY, size=5, opacity=0.55),
        line(TITLES[model], across, contest.curve(model, across), _look(model)[0]),
    ]
    traces[-1]["line"]["width"] = 3
    heights = np.quantile(population.stock, [0.0005, 0.999]).tolist()
    layout = {
        "xaxis": axis("Map value, standardised", range=[low, high]),
        "yaxis": axis("Stock, t C/ha", range=heights),
        "showlegend": False,
        "height": 210,
    }
    return Chart(TITLES[model], traces, layout)
