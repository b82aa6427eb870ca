"""Bias, coverage and gain against the sample size."""

import math
from collections.abc import Sequence

import numpy as np

from mrvcore.charts.chart import GREY, LOOKS, Chart, Spec, axis, band, line, mark, series
from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION, critical_value, variance_ratio
from mrvcore.simulation import Performance
from mrvcore.wording import NAMES, SIMULATED, level

Rows = Sequence[Performance]


def size_axis(sizes: Sequence[int], own_n: int | None = None) -> Spec:
    """The x axis, with marks at 40 and at the user's n."""
    ticks = [5 * 2**k for k in range(0, 15, 1 if max(sizes) < 2000 else 2)]
    ends = [math.log10(min(*sizes, 4) / 1.05), math.log10(max(sizes) * 1.15)]
    marks = [mark(MINIMUM_FOR_REGRESSION, " n = 40", low=True)]
    marks += [mark(own_n, " your n", dash="solid")] if own_n else []
    return {"xaxis": axis("Samples n", type="log", tickvals=ticks, range=ends), "shapes": marks}


def curve(rows: Rows, estimator: str, measure: str) -> list[Spec]:
    """One estimator's line, over its 95 % Monte Carlo band if the measure has one."""
    own = sorted((r for r in rows if SIMULATED[r.estimator] == estimator), key=lambda r: r.n)
    sizes, values = [row.n for row in own], np.array([getattr(row, measure) for row in own])
    drawn = [series(estimator, sizes, values)]
    if hasattr(own[0], f"{measure}_mcse"):
        half = 1.96 * np.array([getattr(row, f"{measure}_mcse") for row in own])
        name, colour = f"{NAMES[estimator]}, Monte Carlo band", LOOKS[estimator][0]
        drawn.insert(
            0, band(name, sizes, values - half, values + half, colour, legendgroup=estimator)
        )
    return drawn


def _curves(rows: Rows, measure: str) -> list[Spec]:
    return [trace for name in SIMULATED.values() for trace in curve(rows, name, measure)]


def _layout(rows: Rows, own_n: int | None, y: Spec) -> Spec:
    return size_axis([row.n for row in rows], own_n) | {"yaxis": y}


def _pinned(pinned: Rows, measure: str) -> list[Spec]:
    if not pinned:
        return []
    trace = curve(pinned, "regression", measure)[-1]
    return [line("Pinned regression", trace["x"], trace["y"], LOOKS["regression"][0], "dot")]


def gain_chart(rows: Rows, r2: float, own_n: int | None = None, pinned: Rows = ()) -> Chart:
    sizes = np.geomspace(5, max(row.n for row in rows), 40)
    theory = line("Theory", sizes, variance_ratio(r2, sizes), GREY, "dash")
    top = 1.7 if min(row.n for row in rows) > 4 else 2.3
    return Chart(
        "Gain: how much variance is left?",
        [*_curves(rows, "variance_ratio"), theory, *_pinned(pinned, "variance_ratio")],
        _layout(rows, own_n, axis("Variance ratio (lower is better)", range=[0, top])),
        "Variance over the plain mean's. Theory: (1−r²)(n−2)/(n−3).",
    )


def coverage_axis(lowest: float) -> Spec:
    low = max(math.floor((lowest - 0.02) * 10) / 10, 0)
    return axis(
        "Intervals that hold the truth", range=[low, 1], tickformat=".0%", hoverformat=".1%"
    )


def coverage_chart(
    rows: Rows, confidence: float, own_n: int | None = None, pinned: Rows = ()
) -> Chart:
    layout = _layout(rows, own_n, coverage_axis(min(row.coverage for row in [*rows, *pinned])))
    layout["shapes"].append(mark(confidence, across=True, dash="dash"))
    return Chart(
        "Coverage: can the interval be trusted?",
        _curves(rows, "coverage") + _pinned(pinned, "coverage"),
        layout,
        f"An honest interval meets the dashed {level(confidence)} line; below, it is too narrow.",
    )


def bias_chart(rows: Rows, largest_variance: float, own_n: int | None = None) -> Chart:
    """The axis suits `largest_variance`, so that it holds still below that."""
    reach = 5 * math.sqrt(max(largest_variance, rows[0].variance) / 5 / rows[0].replicates)
    layout = _layout(rows, own_n, axis("Bias, t C/ha", range=[-reach, reach]))
    layout["shapes"].append(mark(0, across=True, dash="dash"))
    return Chart(
        "Bias: is it right on average?",
        _curves(rows, "bias"),
        layout,
        "The average error. Shaded bands are the simulation's own 95 % uncertainty.",
    )


def bias_test_chart(rows: Rows, own_n: int | None = None) -> Chart:
    critical = critical_value(0.95, rows[0].replicates - 1)
    ends = [1, 2 * max(row.n for row in rows)]
    calm = band("Critical band", ends, [-critical] * 2, [critical] * 2, GREY, showlegend=True)
    reach = max(4, *(1.1 * abs(row.t_statistic) for row in rows))
    return Chart(
        "The t test: is that bias more than chance?",
        [calm, *_curves(rows, "t_statistic")],
        _layout(rows, own_n, axis("t statistic of the bias", range=[-reach, reach])),
        "With no bias, one point in twenty still falls outside the band. Many replicates can also "
        "expose the regression's real but tiny bias in small samples.",
    )
