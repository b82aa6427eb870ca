"""Charts that compare sampling designs."""

from collections.abc import Mapping, Sequence

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.charts.chart import (
    GREEN,
    GREY,
    PURPLE,
    RED,
    Chart,
    Spec,
    axis,
    bars,
    colour_of,
    dots,
    faded,
    mark,
)
from mrvcore.charts.fields import field_chart
from mrvcore.explain.simulation.designs import design_title
from mrvcore.sampling.design import SurveyDesign
from mrvcore.simulation import Performance, Population
from mrvcore.simulation.campaigns.blocks import drawn_cells
from mrvcore.simulation.campaigns.strata import has_free_strata, stratify
from mrvcore.simulation.experiments.designs import HOT_SPOT_SAMPLES
from mrvcore.simulation.populations.grid import SQUARE
from mrvcore.simulation.populations.shapes import SHAPES
from mrvcore.simulation.studies.design_comparison import DesignResult
from mrvcore.wording import NAMES, percent

_AS_PERCENT = {"tickformat": ".0%"}
_SMALL_HEIGHT = 230
_BAR_OFFSETS = {"hte": -0.19, "regression": 0.19}  # from the middle of a design's row
_LABELS_OUTSIDE = {"textposition": "outside"}
_LABELS_INSIDE = {
    "textposition": "auto",
    "insidetextanchor": "start",
    "insidetextfont": {"color": "white", "size": 13},
    "constraintext": "none",
}


def design_field(
    population: Population, n: int, design: SurveyDesign, seed: int, caption: str = ""
) -> Chart:
    """One campaign over the true stock. Map strata, too ragged for borders, are shaded."""
    strata = stratify(population, design)
    title = design_title(design)
    if strata and has_free_strata(design):
        title += f": {len(strata.sizes)}"

    values = population.stock
    reach = 2.5 * population.variance**0.5
    span = (population.mean - reach, population.mean + reach)
    borders = None
    if strata and design.cuts_map:
        stratum_means = np.bincount(strata.labels, values) / strata.sizes
        values = stratum_means[strata.labels]
        span = (values.min(), values.max() + 0.2 * np.ptp(values) + 1e-9)
    elif strata:
        borders = strata.labels

    cells = drawn_cells(population, n, strata, seed)
    grid = population.grid or SQUARE
    return field_chart(title, values, span, cells, caption, grid=grid, strata=borders, scale=False)


def variance_chart(results: Sequence[DesignResult]) -> Chart:
    """Each design's simulated and planned variance. The first is the simple random sample."""
    rows = np.arange(len(results), dtype=float)
    traces: list[Spec] = []
    planned = []
    planned_heights = []
    for estimator, offset in _BAR_OFFSETS.items():
        shares = [result.by_estimator[estimator].design_effect for result in results]
        if estimator == "hte":
            shares[0] = 1.0  # the yardstick, which needs no simulation
        trace = _share_bars(NAMES[estimator], shares, rows + offset, colour_of(estimator))
        traces.append(trace | _LABELS_INSIDE | {"width": 0.36})
        planned += [result.planned_variance(estimator) for result in results]
        planned_heights.append(rows + offset)
    longest = max(max(trace["x"]) for trace in traces)

    heights = np.concatenate(planned_heights)
    diamonds = dots("Planning formula", planned, heights, "white", "diamond", 10)
    diamonds["marker"]["line"] = {"color": "#111", "width": 1.5}

    titles = [design_title(result.design) for result in results]
    x_range = [0, max(1.1, 1.03 * longest)]
    layout = {
        "xaxis": axis("Variance, over a simple sample's", range=x_range, **_AS_PERCENT),
        "yaxis": axis("", tickvals=rows, ticktext=titles, range=[len(results) - 0.5, -0.5]),
        "barmode": "overlay",
        "height": 100 + 54 * len(results),
    }
    simple = results[0].plain
    caption = (
        f"Below the first, each bar is from {simple.replicates:,} simulated campaigns, and good to "
        f"±{percent(2 * simple.design_effect_mcse)}. The diamonds are what Economics would predict."
    )
    title = "The variance that is left: shorter is better"
    return Chart(title, [*traces, diamonds], layout, caption)


def overlap_chart(simple: DesignResult, map_strata: DesignResult) -> Chart:
    """What map strata and regression each take off the variance, and both together."""
    by_strata = _taken_off(map_strata.plain)
    by_regression = _taken_off(simple.regression)
    added_up = by_strata + by_regression
    shares = {
        "Map strata": by_strata,
        "Regression": by_regression,
        "Both": _taken_off(map_strata.regression),
        "If they added up": added_up,
    }
    blue = colour_of("regression")
    colours = [colour_of("hte"), blue, blue, faded(GREY, 0.45)]
    trace = _share_bars("Variance taken off", list(shares.values()), list(shares), colours)
    x_range = [0, 1.3 * max(added_up, 0.96)]
    layout = {
        "xaxis": axis("Variance taken off", range=x_range, tickvals=[0, 0.5, 1], **_AS_PERCENT),
        "yaxis": axis("", autorange="reversed"),
        "height": _SMALL_HEIGHT,
    }
    caption = (
        "Map strata and regression draw on the same information, so their gains do not add. "
        "Strata win most of it with a plain mean, which needs no model to be admitted."
    )
    return Chart("One map, one gain", [trace | _LABELS_OUTSIDE], layout, caption)


def spreading_chart(curves: Mapping[str, Mapping[float, float]], nugget: float) -> Chart:
    """One or two curves, each of the design effect of compact patches by the land's nugget."""
    looks = [(GREEN, "circle"), (PURPLE, "diamond")]
    traces = []
    for (name, curve), (colour, symbol) in zip(curves.items(), looks, strict=False):
        taken_off = [1 - design_effect for design_effect in curve.values()]
        traces.append(dots(name, list(curve), taken_off, colour, symbol, mode="lines+markers"))
    layout = {
        "xaxis": axis("Noise (nugget)", range=[-0.04, 1.04], **_AS_PERCENT),
        "yaxis": axis("Variance taken off", range=[-0.08, 1], **_AS_PERCENT),
        "shapes": [mark(nugget)],
        "height": _SMALL_HEIGHT,
    }
    caption = (
        "Compact patches cost nothing, and take off much of what the map misses where the soil "
        "varies in broad patterns. They are useless against noise, and against fine patterns."
    )
    return Chart("Spreading needs pattern", traces, layout, caption)


def hot_spot_chart(rows: Mapping[str, Performance]) -> Chart:
    """How often 95 % intervals miss under each attempted cure. The last is the one that works."""
    misses = [1 - row.coverage for row in rows.values()]
    colours = [RED for _ in misses]
    colours[-1] = GREEN
    trace = _share_bars("Intervals that miss", misses, list(rows), colours)
    layout = {
        "xaxis": axis("Intervals that miss", range=[0, 1.3 * max(misses)], **_AS_PERCENT),
        "yaxis": axis("", autorange="reversed"),
        "shapes": [mark(1 - 0.95)],
        "height": _SMALL_HEIGHT,
    }
    caption = (
        f"Regression on {HOT_SPOT_SAMPLES} samples, with patches such as peat on "
        f"{percent(SHAPES['hot-spots'].usual)} of a field. One interval in twenty should miss. No "
        "formula sees what the samples missed, but a stratum makes sure they do not."
    )
    return Chart("Hot spots need a stratum", [trace | _LABELS_OUTSIDE], layout, caption)


def _taken_off(row: Performance) -> float:
    return max(1 - row.design_effect, 0)


def _share_bars(
    name: str, shares: Sequence[float], rows: Sequence[str] | Floats, colour: str | list[str]
) -> Spec:
    """Horizontal bars, each labelled with its percentage."""
    labels = [percent(share) for share in shares]
    return bars(name, shares, rows, colour, orientation="h", hoverinfo="x", text=labels)
