"""The charts of the lessons. An axis with a `reach` runs that far to each side of the truth."""

from collections import Counter
from collections.abc import Mapping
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
    dots,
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

_COLUMNS_EACH_SIDE = 25  # of the truth, in which dots pile up


def draws_chart(means: Estimates, reach: float) -> Chart:
    """A dot for each campaign, piled on those with nearly the same mean. The last one is large."""
    truth = means.truth
    columns = np.round(means.errors / reach * _COLUMNS_EACH_SIDE).tolist()
    piles: Counter[float] = Counter()
    heights = []
    for column in columns:
        piles[column] += 1
        heights.append(piles[column])

    values = means.values
    earlier = series("hte", values[:-1], heights[:-1], 7, mode="markers", opacity=0.6)
    latest = dots("The last campaign", values[-1:], heights[-1:], RED, size=13)
    widest = max(reach, 1.05 * float(np.abs(means.errors).max()))
    layout = {
        "xaxis": axis("Mean of the samples, t C/ha", range=[truth - widest, truth + widest]),
        "yaxis": axis("Campaigns", range=[0, max(10, *heights) + 1], tickformat="d"),
        "shapes": [mark(truth, " truth", dash="solid")],
        "showlegend": False,
        "height": 250,
    }
    return Chart("Each campaign is a dot", [earlier, latest], layout)


def close_up(correction: Chart, map_mean: float, truth: float, reach: float) -> Chart:
    """The middle of a correction chart, where the step is, with the truth marked."""
    layout = dict(correction.layout)
    for name, middle in {"xaxis": map_mean, "yaxis": truth}.items():
        layout[name] = layout[name] | {"range": [middle - reach, middle + reach]}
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
