"""Bias, coverage and gain against the sample size.

A `measure` is the name of a field of `Performance`. `pinned` rows are an earlier run, to compare.
"""

import math
from collections.abc import Sequence

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.charts.chart import GREY, Chart, Spec, axis, band, colour_of, line, mark, series
from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION, critical_value, variance_ratio
from mrvcore.simulation import Performance
from mrvcore.wording import NAMES, SIMULATED, level

Rows = Sequence[Performance]


def gain_chart(rows: Rows, r2: float, your_n: int | None = None, pinned: Rows = ()) -> Chart:
    sizes = [row.n for row in rows]
    theory_sizes = np.geomspace(5, max(sizes), 40)
    theory = line("Theory", theory_sizes, variance_ratio(r2, theory_sizes), GREY, "dash")
    traces = [*_curves(rows, "variance_ratio"), theory, *_pinned(pinned, "variance_ratio")]
    top = 1.7 if min(sizes) > 4 else 2.3  # at n = 4, a useless map doubles the variance
    layout = _layout(rows, your_n, axis("Variance ratio (lower is better)", range=[0, top]))
    caption = "Variance over the plain mean's. Theory: (1−r²)(n−2)/(n−3)."
    return Chart("Gain: how much variance is left?", traces, layout, caption)


def coverage_chart(
    rows: Rows, confidence: float, your_n: int | None = None, pinned: Rows = ()
) -> Chart:
    traces = _curves(rows, "coverage") + _pinned(pinned, "coverage")
    lowest = min(row.coverage for row in [*rows, *pinned])
    layout = _layout(rows, your_n, coverage_axis(lowest))
    layout["shapes"].append(mark(confidence, across=True, dash="dash"))
    caption = (
        f"An honest interval meets the dashed {level(confidence)} line; below, it is too narrow."
    )
    return Chart("Coverage: can the interval be trusted?", traces, layout, caption)


def bias_chart(rows: Rows, largest_variance: float, your_n: int | None = None) -> Chart:
    """The axis suits `largest_variance`, so that it holds still below that."""
    variance = max(largest_variance, rows[0].variance)
    mcse_with_five_samples = math.sqrt(variance / 5 / rows[0].replicates)
    reach = 5 * mcse_with_five_samples
    layout = _layout(rows, your_n, axis("Bias, t C/ha", range=[-reach, reach]))
    layout["shapes"].append(mark(0, across=True, dash="dash"))
    caption = "The average error. Shaded bands are the simulation's own 95 % uncertainty."
    return Chart("Bias: is it right on average?", _curves(rows, "bias"), layout, caption)


def bias_test_chart(rows: Rows, your_n: int | None = None) -> Chart:
    critical = critical_value(0.95, rows[0].replicates - 1)
    ends = [1, 2 * max(row.n for row in rows)]
    by_chance = band("Critical band", ends, [-critical] * 2, [critical] * 2, GREY, showlegend=True)
    traces = [by_chance, *_curves(rows, "t_statistic", with_bands=False)]
    reach = max(4, *(1.1 * abs(row.t_statistic) for row in rows))
    layout = _layout(rows, your_n, axis("t statistic of the bias", range=[-reach, reach]))
    caption = (
        "With no bias, one point in twenty still falls outside the band. Many replicates can also "
        "expose the regression's real but tiny bias in small samples."
    )
    return Chart("The t test: is that bias more than chance?", traces, layout, caption)


def size_axis(sizes: Sequence[int], your_n: int | None = None) -> Spec:
    """A layout's x axis, with marks at 40 and at the visitor's n."""
    doublings_per_tick = 1 if max(sizes) < 2000 else 2
    ticks = [5 * 2**doublings for doublings in range(0, 15, doublings_per_tick)]
    ends = [math.log10(min(*sizes, 4) / 1.05), math.log10(max(sizes) * 1.15)]
    marks = [mark(MINIMUM_FOR_REGRESSION, f" n = {MINIMUM_FOR_REGRESSION}", low=True)]
    if your_n:
        marks.append(mark(your_n, " your n", dash="solid"))
    return {"xaxis": axis("Samples n", type="log", tickvals=ticks, range=ends), "shapes": marks}


def coverage_axis(lowest: float) -> Spec:
    """From the tenth below the lowest coverage, so that it seldom moves."""
    low = max(math.floor((lowest - 0.02) * 10) / 10, 0)
    title = "Intervals that hold the truth"
    return axis(title, range=[low, 1], tickformat=".0%", hoverformat=".1%")


def monte_carlo_band(name: str, rows: Rows, measure: str, colour: str, legendgroup: str) -> Spec:
    """The 95 % Monte Carlo interval around one curve."""
    sizes = [row.n for row in rows]
    values = _values(rows, measure)
    margins = 1.96 * _values(rows, f"{measure}_mcse")
    title = f"{name}, Monte Carlo band"
    return band(title, sizes, values - margins, values + margins, colour, legendgroup=legendgroup)


def _values(rows: Rows, measure: str) -> Floats:
    return np.array([getattr(row, measure) for row in rows])


def _rows_of(estimator: str, rows: Rows) -> Rows:
    """By sample size."""
    matching = [row for row in rows if SIMULATED[row.estimator] == estimator]
    return sorted(matching, key=lambda row: row.n)


def _curves(rows: Rows, measure: str, *, with_bands: bool = True) -> list[Spec]:
    traces = []
    for estimator in SIMULATED.values():
        curve = _rows_of(estimator, rows)
        if with_bands:
            colour = colour_of(estimator)
            traces.append(monte_carlo_band(NAMES[estimator], curve, measure, colour, estimator))
        traces.append(series(estimator, [row.n for row in curve], _values(curve, measure)))
    return traces


def _pinned(pinned: Rows, measure: str) -> list[Spec]:
    if not pinned:
        return []
    curve = _rows_of("regression", pinned)
    sizes = [row.n for row in curve]
    colour = colour_of("regression")
    return [line("Pinned regression", sizes, _values(curve, measure), colour, "dot")]


def _layout(rows: Rows, your_n: int | None, y_axis: Spec) -> Spec:
    return size_axis([row.n for row in rows], your_n) | {"yaxis": y_axis}
