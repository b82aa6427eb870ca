"""The charts of the choice of a survey."""

from dataclasses import replace
from itertools import groupby

import numpy as np

from mrvcore.charts.chart import (
    GREEN,
    GREY,
    LOOKS,
    RED,
    Chart,
    Spec,
    axis,
    bars,
    dots,
    faded,
    line,
    mark,
    plain,
)
from mrvcore.economics import Advice, Proposal, Scenario, sensitivity
from mrvcore.economics.scenario import INPUTS
from mrvcore.economics.tipping import best_with, map_value
from mrvcore.wording import about, percent

AMBER, BLUE = LOOKS["hte"][0], LOOKS["regression"][0]
_POINTS = {"independent": ("New points", AMBER, "square"), "paired": ("Revisited", BLUE, "circle")}
_STANDINGS = {True: faded(GREEN, 0.18), None: faded(AMBER, 0.25), False: faded(GREY, 0.22)}


def value_axis(scenario: Scenario, **options: object) -> Spec:
    return axis(f"Net present value, {scenario.currency}", hoverformat=",.0f", **options)


def ranking_chart(advice: Advice) -> Chart:
    """Names stand on the bars, under a heading for each standing, so that it fits a phone."""
    traces, texts = [], []
    rows: list[str] = []
    for standing, alternatives in groupby(advice.ranking, advice.standing):
        texts.append(_text(f"<b>{standing.capitalize()}</b>", len(rows)))
        rows.append(standing)
        for alternative in alternatives:
            p, title = alternative.proposal, alternative.title
            is_chosen = p is not None and p == advice.proposal
            colour = faded(GREEN, 0.45) if is_chosen else _STANDINGS[alternative.admission.admitted]
            colour = faded(RED, 0.22) if p and p.npv < 0 else colour
            hover = f"{p.instruction}.<br>It costs {about(p.cost)}." if p else ""
            style = {"orientation": "h", "hovertext": hover, "hoverinfo": "text"}
            traces.append(bars(standing, [p.npv if p else np.nan], [title], colour, **style))
            value = about(p.npv) if p else "none fits"
            texts += [_text(f" {title}", len(rows)), _text(f" {value}", len(rows), x=1)]
            rows.append(title)
    values = [0.0, *(a.proposal.npv for a in advice.ranking if a.proposal)]
    span = [min(values), max(values) + 1]
    order = {"type": "category", "categoryorder": "array", "categoryarray": rows}
    layout = {
        "xaxis": value_axis(advice.scenario, range=span, visible=False),
        "yaxis": axis("Plan", range=[len(rows) - 0.5, -0.5], visible=False, **order),
        "annotations": texts,
        "margin": {"l": 0, "r": 16 + 7 * max(9, *(len(about(v)) for v in values)), "t": 4, "b": 4},
        "shapes": [mark(0)] * (min(values) < 0),
        **{"height": 14 + 21 * len(rows), "showlegend": False, "barmode": "overlay", "bargap": 0.1},
    }
    title = f"Which plan is worth most, in {advice.scenario.currency}?"
    return Chart(title, traces, layout)


def _text(text: str, row: int, x: float = 0) -> Spec:
    place = {"x": x, "xref": "paper", "xanchor": "left", "y": row}
    return place | {"text": text, "showarrow": False, "font": {"size": 13}}


def _chosen(x: float, y: float, text: str) -> Spec:
    label: Spec = {"text": [text], "mode": "markers+text", "textposition": "top center"}
    return dots("Your plan", [x], [y], GREEN, size=13, cliponaxis=False, showlegend=False, **label)


def size_chart(scenario: Scenario, proposal: Proposal) -> Chart:
    traces = [
        line(proposal.title, *sensitivity.value_curve(proposal), GREEN),
        _chosen(proposal.n, proposal.npv, f"n = {proposal.n:,}"),
    ]
    layout = {
        "xaxis": axis("Samples per campaign", rangemode="tozero"),
        "yaxis": value_axis(scenario),
        "shapes": [mark(0, across=True)],
    }
    caption = "The curve starts at the smallest n that the standard allows, and ignores the budget."
    caption += " Control samples grow with n." * proposal.model.chooses_controls
    return Chart("How many samples pay best?", traces, layout, caption)


def _by_points(points: str, x: list[float], y: list[float | None]) -> Spec:
    name, colour, symbol = _POINTS[points]
    return dots(name, x, y, colour, symbol, mode="lines+markers")  # type: ignore[arg-type]


def correlation_chart(scenario: Scenario, proposal: Proposal) -> Chart:
    grid = [step / 10 for step in range(10)]
    revisited = [best_with(replace(scenario, correlation=value), "paired") for value in grid]
    plans = {"paired": revisited, "independent": [best_with(scenario, "independent")] * len(grid)}
    traces = [
        _by_points(points, grid, [p.npv if p else None for p in best])
        for points, best in plans.items()
    ]
    layout = {
        "xaxis": axis(INPUTS["correlation"].label, range=[0, 1]),
        "yaxis": value_axis(scenario),
        "shapes": [mark(scenario.correlation, " assumed", low=True)],
    }
    caption = "The best admitted plan of each kind. Where a line is missing, none works."
    return Chart("When does revisiting pay?", traces, layout, caption)


def map_worth_chart(scenario: Scenario, proposal: Proposal) -> Chart:
    grid = [step / 10 for step in range(10)]
    new = [map_value(replace(scenario, r2=r2), "independent") for r2 in grid]
    values = {"independent": new, "paired": [map_value(scenario, "paired")] * len(grid)}
    traces = [
        _by_points(points, grid, [value.worth if value else None for value in worth])
        for points, worth in values.items()
    ]
    price = [mark(scenario.map_cost, "its price", across=True)] * bool(scenario.map_cost)
    layout = {
        "xaxis": axis(INPUTS["r2"].label, range=[0, 1]),
        "yaxis": axis(f"Worth, {scenario.currency}", rangemode="tozero", hoverformat=",.0f"),
        "shapes": [mark(scenario.r2, " your map"), *price],
    }
    caption = (
        "Above this price, the best admitted plan without a map does better. Revisited points "
        "gain only from a map of the change."
    )
    return Chart("What is a map worth paying for?", traces, layout, caption)


def tornado_chart(scenario: Scenario, proposal: Proposal) -> Chart:
    swings = sensitivity.tornado(proposal)
    traces = [
        bars(
            f"{percent(sensitivity.SWING)} {word}",
            [values[side] - proposal.npv for values in swings.values()],
            [INPUTS[name].caption for name in swings],
            colour,
            orientation="h",
        )
        for side, (word, colour) in enumerate([("lower", AMBER), ("higher", BLUE)])
    ]
    layout = {
        "xaxis": axis(f"Change in value, {scenario.currency}", hoverformat=",.0f"),
        "yaxis": axis("", autorange="reversed", dtick=1),
        "barmode": "relative",
    }
    caption = "One input at a time, with the sizes chosen afresh. With no survey, the value is 0."
    return Chart("Which input moves the value most?", traces, layout, caption)


def surface_chart(scenario: Scenario, proposal: Proposal) -> Chart:
    surface = sensitivity.value_surface(proposal)
    cells = {
        "type": "heatmap",
        "name": "Net present value",
        **{"x": surface.prices, "y": surface.areas, "zmin": 0, "hoverongaps": False},
        "z": np.where(surface.values > 0, surface.values, np.nan),
        "colorscale": [[0, "#c5e8d8"], [0.125, "#6cc5a3"], [1, "#006b4e"]],
        "colorbar": {"title": {"text": plain(scenario.currency)}, "thickness": 10},
        "hovertemplate": "Price %{x:,.3r}, %{y:,.3r} ha: %{z:,.0f}<extra></extra>",
    }
    scales = [
        {"type": "log", "range": np.log10(values[[0, -1]]).tolist(), "dtick": ticks}
        | {"minorloglabels": "complete"}
        for values, ticks in ((surface.prices, "D2"), (surface.areas, 1))
    ]
    layout = {
        "xaxis": axis(f"Credit price, {scenario.currency} per t CO2e", **scales[0]),
        "yaxis": axis("Area, ha", **scales[1]),
    }
    traces = [cells, dots("Your project", [scenario.price], [scenario.area], AMBER, size=13)]
    caption = "The value of this design at its best size. Where the chart is blank, no size pays."
    return Chart("Where does it pay?", traces, layout, caption)


def standards_chart(scenario: Scenario, proposal: Proposal) -> Chart:
    plans = sensitivity.by_standard(scenario)
    names = [f"{name}<br>{f'n = {p.n:,}' if p else 'no plan works'}" for name, p in plans.items()]
    values = [p.npv if p else 0 for p in plans.values()]
    colours = [faded(GREEN if value > 0 else RED, 0.45) for value in values]
    hover = {"hovertext": [p.instruction if p else "" for p in plans.values()], "hoverinfo": "text"}
    trace = bars("Value", names, values, colours, text=[about(v) for v in values], **hover)
    caption = "Each with its own recommendation at your price. The others take their usual buffer."
    layout = {"xaxis": axis(""), "yaxis": value_axis(scenario), "shapes": [mark(0, across=True)]}
    return Chart("How do the standards compare?", [trace], layout, caption)


WHAT_IFS = {
    "More or fewer samples": size_chart,
    "Another correlation": correlation_chart,
    "A better map": map_worth_chart,
    f"An input off by {percent(sensitivity.SWING)}": tornado_chart,
    "Another price or area": surface_chart,
    "Another standard": standards_chart,
}
