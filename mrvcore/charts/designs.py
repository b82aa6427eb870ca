"""Charts that compare sampling designs."""

from collections.abc import Mapping, Sequence

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.charts.chart import (
    GREEN,
    GREY,
    LOOKS,
    PURPLE,
    RED,
    Chart,
    Spec,
    axis,
    bars,
    dots,
    faded,
    histogram,
    mark,
    plain,
)
from mrvcore.charts.fields import field_chart
from mrvcore.fieldwork.formulas import planned_share
from mrvcore.simulation import Performance, Population
from mrvcore.simulation.comparison import Trial, drawn_cells
from mrvcore.simulation.designs import COUNTED, SAMPLINGS, stratify
from mrvcore.simulation.fields import SQUARE
from mrvcore.wording import NAMES, percent

_SHARE = {"tickformat": ".0%"}


def design_field(
    population: Population, n: int, sampling: str, strata: int, seed: int, caption: str = ""
) -> Chart:
    """One campaign over the true stock. Map strata, too ragged for borders, are shaded."""
    cut, reach = stratify(population, sampling, strata), 2.5 * population.variance**0.5
    title = SAMPLINGS[sampling].title + (
        f": {len(cut.sizes)}" if cut and sampling in COUNTED else ""
    )
    values, borders = population.stock, cut.labels if cut else None
    span = population.mean - reach, population.mean + reach
    if cut and sampling == "map-strata":
        values, borders = (np.bincount(cut.labels, values) / cut.sizes)[cut.labels], None
        span = values.min(), values.max() + 0.2 * np.ptp(values) + 1e-9
    return field_chart(
        title,
        values,
        span,
        drawn_cells(population, n, cut, seed),
        caption,
        grid=population.grid or SQUARE,
        strata=borders,
        scale=False,
    )


def variance_chart(trials: Sequence[Trial], r2: float) -> Chart:
    places, traces = np.arange(len(trials), dtype=float), []
    for shift, name in ((-0.19, "hte"), (0.19, "regression")):
        shares = [trial.by_estimator[name].design_effect for trial in trials]
        if name == "hte":
            shares[0] = 1.0  # the yardstick, which needs no simulation
        traces.append(_lying(NAMES[name], shares, places + shift, LOOKS[name][0], width=0.36))
    planned = [planned_share(trial, name, r2) for name in ("hte", "regression") for trial in trials]
    formula = dots("Planning formula", planned, np.r_[places - 0.19, places + 0.19], "white")
    formula["marker"] |= {"symbol": "diamond", "size": 10, "line": {"color": "#111", "width": 1.5}}
    titles = [SAMPLINGS[trial.sampling].title for trial in trials]
    reach = max(1.1, *(1.03 * max(trace["x"]) for trace in traces))
    layout = {
        "xaxis": axis("Variance, over a simple sample's", range=[0, reach], **_SHARE),
        "yaxis": axis("", tickvals=places, ticktext=titles, range=[len(trials) - 0.5, -0.5]),
        "barmode": "overlay",
        "height": 100 + 54 * len(trials),
    }
    simple = trials[0].plain
    caption = (
        f"Below the first, each bar is from {simple.replicates:,} simulated campaigns, and good to "
        f"±{percent(2 * simple.design_effect_mcse)}. The diamonds are what Economics would predict."
    )
    title = "The variance that is left: shorter is better"
    return Chart(title, [*traces, formula], layout, caption)


def overlap_chart(simple: Trial, cut: Trial) -> Chart:
    """What map strata and regression each take off, and both together."""
    rows = cut.plain, simple.regression, cut.regression
    strata, regression, both = (max(1 - row.design_effect, 0) for row in rows)
    shares = {"Map strata": strata, "Regression": regression, "Both": both}
    shares["If they added up"] = strata + regression
    reach = 1.3 * max(strata + regression, 0.96)
    colours = [LOOKS["hte"][0], *[LOOKS["regression"][0]] * 2, faded(GREY, 0.45)]
    trace = _lying("Variance taken off", list(shares.values()), list(shares), colours, outside=True)
    layout = {
        "xaxis": axis("Variance taken off", range=[0, reach], tickvals=[0, 0.5, 1], **_SHARE),
        "yaxis": axis("", autorange="reversed"),
        "height": 230,
    }
    return Chart("One map, one gain", [trace], layout)


def spreading_chart(curves: Mapping[str, Mapping[float, float]], nugget: float) -> Chart:
    """Each curve gives, by nugget, the share of the variance that compact patches leave."""
    looks = (GREEN, "circle"), (PURPLE, "diamond")
    traces = [
        dots(name, list(curve), [1 - left for left in curve.values()], *look, mode="lines+markers")
        for (name, curve), look in zip(curves.items(), looks, strict=False)
    ]
    layout = {
        "xaxis": axis("Noise (nugget)", range=[-0.04, 1.04], **_SHARE),
        "yaxis": axis("Variance taken off", range=[-0.08, 1], **_SHARE),
        "shapes": [mark(nugget)],
        "height": 230,
    }
    return Chart("Spreading needs pattern", traces, layout)


def misses_chart(rows: Mapping[str, Performance], confidence: float) -> Chart:
    """The last row is the cure."""
    misses = [1 - row.coverage for row in rows.values()]
    colours = [RED] * (len(rows) - 1) + [GREEN]
    layout = {
        "xaxis": axis("Intervals that miss", range=[0, 1.3 * max(misses)], **_SHARE),
        "yaxis": axis("", autorange="reversed"),
        "shapes": [mark(1 - confidence)],
        "height": 230,
    }
    trace = _lying("Intervals that miss", misses, list(rows), colours, outside=True)
    return Chart("Hot spots need a stratum", [trace], layout)


def errors_chart(errors: Mapping[str, Floats], truth: float, reach: float, what: str) -> Chart:
    """Where the estimates of two ways of sampling land; the second is the new one."""
    edges, traces = np.linspace(truth - reach, truth + reach, 81), []
    for (name, misses), colour in zip(errors.items(), (LOOKS["hte"][0], GREEN), strict=True):
        trace: Spec = histogram("hte", truth + misses, edges) | {"legendgroup": name}
        trace["line"]["color"] = colour
        traces.append(trace | {"name": plain(name), "fillcolor": faded(colour, 0.25)})
    layout = {
        "xaxis": axis(f"{what}, t C/ha", range=[truth - reach, truth + reach]),
        "yaxis": axis("Share of campaigns", rangemode="tozero", **_SHARE),
        "shapes": [mark(truth, " truth", dash="solid")],
        "height": 260,
    }
    return Chart(f"Where {len(misses):,} estimates land", traces, layout)


def _lying(
    name: str,
    shares: Sequence[float],
    places: Sequence[str] | Floats,
    colour: str | list[str],
    *,
    outside: bool = False,
    **more: float,
) -> Spec:
    labels: Spec = {"text": [percent(share) for share in shares], "textposition": "outside"}
    if not outside:
        labels |= {"textposition": "auto", "insidetextanchor": "start"}
        labels |= {"insidetextfont": {"color": "white", "size": 13}, "constraintext": "none"}
    return bars(name, shares, places, colour, orientation="h", hoverinfo="x", **labels, **more)
