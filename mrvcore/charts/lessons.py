"""The charts of the lessons. An axis with a `reach` runs that far to each side of the truth."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from mrvcore.charts.chart import (
    GREEN,
    GREY,
    RED,
    Chart,
    axis,
    bars,
    colour_of,
    faded,
    histogram,
    line,
    mark,
    plain,
    segments,
    series,
)
from mrvcore.simulation.experiments.lessons import Estimates
from mrvcore.wording import NAMES, percent


def draws_chart(means: Sequence[float], truth: float, reach: float) -> Chart:
    """The plain means of the campaigns so far, with the latest one large."""
    numbers = np.arange(1, len(means) + 1)
    sizes = [8 for _ in means]
    sizes[-1] = 15
    trace = series("hte", means, numbers, mode="markers")
    trace["marker"]["size"] = sizes
    layout = {
        "xaxis": axis("Mean of the samples, t C/ha", range=[truth - reach, truth + reach]),
        "yaxis": axis("Campaign", range=[0, max(10, len(means)) + 1], tickformat="d"),
        "shapes": [mark(truth, " truth", dash="solid")],
        "height": 250,
    }
    return Chart("Every campaign so far", [trace], layout)


def close_up(correction: Chart, truth: float, reach: float) -> Chart:
    """The middle of a correction chart, where the step is, with the truth marked."""
    layout = dict(correction.layout)
    for name in ("xaxis", "yaxis"):
        layout[name] = layout[name] | {"range": [truth - reach, truth + reach]}
    layout["shapes"] = [*layout["shapes"], mark(truth, "truth", across=True, dash="solid")]
    return replace(correction, title="The step, close up", layout=layout, caption="")


def stack_chart(estimator: str, estimates: Estimates, reach: float) -> Chart:
    """Each campaign's interval as a level line. Those that miss the truth stand out."""
    assert estimates.margins is not None
    truth = estimates.truth
    count = len(estimates.errors)
    numbers = np.arange(1, count + 1)
    low = estimates.values - estimates.margins
    high = estimates.values + estimates.margins
    missed = estimates.missed

    x, y = segments(low[~missed], high[~missed], numbers[~missed])
    holds = line("Holds the truth", x, y, colour_of(estimator), opacity=0.45)
    x, y = segments(low[missed], high[missed], numbers[missed])
    crosses = {"symbol": "x", "size": 7}
    misses = line("Misses it", x, y, RED, mode="lines+markers", marker=crosses)

    layout = {
        "xaxis": axis("95 % interval, t C/ha", range=[truth - reach, truth + reach]),
        "yaxis": axis("Campaign", range=[0, max(100, count) + 1]),
        "shapes": [mark(truth, dash="solid")],
    }
    return Chart(f"{NAMES[estimator]}: {estimates.misses} of {count} miss", [holds, misses], layout)


def spread_chart(
    estimates: Mapping[str, Estimates], span: tuple[float, float], map_mean: float | None = None
) -> Chart:
    """Where the estimates of many campaigns land, by estimator."""
    first = next(iter(estimates.values()))
    count = len(first.errors)
    bins = 40 if count < 1000 else 160
    edges = np.linspace(*span, bins + 1)
    traces = [histogram(name, landed.values, edges) for name, landed in estimates.items()]
    if map_mean is not None:
        top = max(trace["y"].max() for trace in traces)
        traces.append(line("The map's own mean", [map_mean, map_mean], [0, top], RED, "dash"))
    layout = {
        "xaxis": axis("Estimate, t C/ha", range=span),
        "yaxis": axis("Share of campaigns", tickformat=".0%", rangemode="tozero"),
        "shapes": [mark(first.truth, " truth", dash="solid")],
    }
    if count == 1:
        return Chart("Where one campaign lands", traces, layout)
    return Chart(f"Where {count:,} campaigns land", traces, layout)


def two_designs_chart(estimates: Mapping[str, Estimates], reach: float, what: str) -> Chart:
    """Where the plain means of two ways of sampling land. The second way is the lesson's."""
    usual, _ = estimates.values()
    truth = usual.truth
    edges = np.linspace(truth - reach, truth + reach, 81)
    traces = []
    for (name, landed), colour in zip(estimates.items(), [colour_of("hte"), GREEN], strict=True):
        trace = histogram("hte", landed.values, edges)
        trace["line"]["color"] = colour
        trace |= {"name": plain(name), "legendgroup": name, "fillcolor": faded(colour, 0.25)}
        traces.append(trace)
    layout = {
        "xaxis": axis(f"{what}, t C/ha", range=[truth - reach, truth + reach]),
        "yaxis": axis("Share of campaigns", rangemode="tozero", tickformat=".0%"),
        "shapes": [mark(truth, " truth", dash="solid")],
        "height": 260,
    }
    return Chart(f"Where {len(usual.errors):,} estimates land", traces, layout)


def savings_chart(savings: Mapping[str, float]) -> Chart:
    """`savings` gives the share that a map takes off each quantity."""
    names = list(savings)
    without_map = bars(NAMES["hte"], names, [1] * len(names), colour_of("hte"))
    with_map = bars(
        NAMES["regression"],
        names,
        [1 - share for share in savings.values()],
        colour_of("regression"),
        text=[f"−{percent(share)}" for share in savings.values()],
        textposition="outside",
        textfont={"size": 18, "color": GREY},
    )
    layout = {
        "xaxis": axis(""),
        "yaxis": axis("Compared with no map", tickformat=".0%", range=[0, 1.15]),
    }
    return Chart("What the map takes off", [without_map, with_map], layout)
