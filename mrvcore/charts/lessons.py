"""The charts of the lessons."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.charts.chart import GREY, LOOKS, RED, Chart, axis, bars, histogram, line, mark, series
from mrvcore.charts.stress import segments
from mrvcore.wording import NAMES, percent


def draws_chart(means: Sequence[float], truth: float, reach: float) -> Chart:
    numbers = np.arange(1, len(means) + 1)
    sizes = [8] * (len(means) - 1) + [15]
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


def stack_chart(
    estimator: str, means: Floats, margins: Floats, truth: float, reach: float
) -> Chart:
    missed, numbers = np.abs(means - truth) > margins, np.arange(1, len(means) + 1)
    traces = [
        line(name, *segments((means - margins)[own], (means + margins)[own], numbers[own]), colour)
        for name, own, colour in (
            ("Holds the truth", ~missed, LOOKS[estimator][0]),
            ("Misses it", missed, RED),
        )
    ]
    traces[0]["opacity"] = 0.45
    traces[1] |= {"mode": "lines+markers", "marker": {"symbol": "x", "size": 7}}
    layout = {
        "xaxis": axis("95 % interval, t C/ha", range=[truth - reach, truth + reach]),
        "yaxis": axis("Campaign", range=[0, max(100, len(means)) + 1]),
        "shapes": [mark(truth, dash="solid")],
    }
    return Chart(f"{NAMES[estimator]}: {missed.sum()} of {len(means)} miss", traces, layout)


def spread_chart(
    means: Floats, truth: float, span: tuple[float, float], map_mean: float | None = None
) -> Chart:
    """`means` holds the plain and the regression estimates of many campaigns."""
    edges = np.linspace(*span, 41 if means.shape[1] < 1000 else 161)
    traces = [
        histogram(name, own, edges) for name, own in zip(("hte", "regression"), means, strict=True)
    ]
    marks = [mark(truth, " truth", dash="solid")]
    if map_mean is not None:
        top = max(trace["y"].max() for trace in traces)
        traces.append(line("The map's own mean", [map_mean] * 2, [0, top], RED, "dash"))
    layout = {
        "xaxis": axis("Estimate, t C/ha", range=span),
        "yaxis": axis("Share of campaigns", tickformat=".0%", rangemode="tozero"),
        "shapes": marks,
    }
    count = means.shape[1]
    title = f"Where {count:,} campaigns land" if count > 1 else "Where one campaign lands"
    return Chart(title, traces, layout)


def savings_chart(savings: Mapping[str, float]) -> Chart:
    names, shares = list(savings), list(savings.values())
    traces = [
        bars(NAMES["hte"], names, [1] * len(names), LOOKS["hte"][0]),
        bars(
            NAMES["regression"],
            names,
            [1 - share for share in shares],
            LOOKS["regression"][0],
            text=[f"−{percent(share)}" for share in shares],
            textposition="outside",
            textfont={"size": 18, "color": GREY},
        ),
    ]
    y = axis("Compared with no map", tickformat=".0%", range=[0, 1.15])
    return Chart("What the map takes off", traces, {"xaxis": axis(""), "yaxis": y})
