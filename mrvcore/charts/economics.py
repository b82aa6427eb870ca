"""The charts of a plan."""

from collections.abc import Mapping

import numpy as np

from mrvcore.charts.chart import (
    GREEN,
    GREY,
    LOOKS,
    RED,
    Chart,
    axis,
    bars,
    histogram,
    line,
    mark,
    plain,
    series,
)
from mrvcore.economics import Plan, sensitivity
from mrvcore.economics.risk import Risk
from mrvcore.economics.scenario import INPUTS
from mrvcore.wording import NAMES, money, percent


def _profit_axis(plan: Plan, **options: object) -> dict[str, object]:
    return axis(f"Profit, {plan.scenario.currency}", hoverformat=",.0f", **options)


def profit_chart(plan: Plan) -> Chart:
    curves, traces = sensitivity.profit_curves(plan), []
    for name, (sizes, profits) in curves.items():
        best = plan.options[name].optimum
        traces.append(series(name, sizes, profits, mode="lines", showlegend=False))
        label = {"text": [f"n = {best.n:,}"], "mode": "markers+text"}
        side = "top center" if name == plan.best else "bottom center"
        traces.append(series(name, [best.n], [best.profit], 13, textposition=side, **label))
    ends = [0.0, *(float(f(profits)) for _, profits in curves.values() for f in (np.min, np.max))]
    layout = {
        "xaxis": axis("Samples per campaign", rangemode="tozero"),
        "yaxis": _profit_axis(plan, range=[min(ends), max(ends) + 0.12 * np.ptp(ends) + 1]),
        "shapes": [mark(plan.scenario.n, " your n", dash="solid", low=True), mark(0, across=True)],
    }
    caption = "Each curve starts at the smallest n that is allowed."
    return Chart("How many samples pay best?", traces, layout, caption)


def waterfall_chart(plan: Plan) -> Chart:
    steps = sensitivity.waterfall(plan)
    amounts = [*steps.values(), sum(steps.values())]
    trace = {
        "type": "waterfall",
        "name": "Amount",
        **{"x": [*steps, "Profit"], "y": amounts, "text": [money(a) for a in amounts]},
        "measure": ["relative"] * len(steps) + ["total"],
        **{"textposition": "outside", "cliponaxis": False, "connector": {"line": {"color": GREY}}},
        "increasing": {"marker": {"color": GREEN}},
        "decreasing": {"marker": {"color": RED}},
        "totals": {"marker": {"color": LOOKS[plan.best][0]}},
    }
    layout = {"xaxis": axis(""), "yaxis": axis(f"Value, {plan.scenario.currency}")}
    caption = f"At the better optimum: {NAMES[plan.best]}."
    return Chart("From carbon stored to profit", [trace], layout, caption)


def map_worth_chart(plan: Plan) -> Chart:
    s = plan.scenario
    own, grid = getattr(s, s.map_input), np.linspace(0, 0.95, 20)
    worth = [sensitivity.map_worth(s, r2) for r2 in grid.tolist()]
    here = sensitivity.map_worth(s, own)
    label = {"text": [money(here)], "mode": "markers+text", "textposition": "top center"}
    traces = [
        series("regression", grid, worth, mode="lines"),
        series("regression", [own], [here], 13, cliponaxis=False, **label),
    ]
    layout = {
        "xaxis": axis(INPUTS[s.map_input].label, range=[0, 1]),
        "yaxis": axis(f"Worth of the map, {s.currency}", rangemode="tozero", hoverformat=",.0f"),
        "showlegend": False,
    }
    caption = "Above this price, the project does better without the map."
    return Chart("What is a map worth paying for?", traces, layout, caption)


def tornado_chart(plan: Plan) -> Chart:
    swings, base = sensitivity.tornado(plan), plan.options[plan.best].optimum.profit
    names = [INPUTS[name].label for name in swings]
    traces = [
        bars(
            f"{percent(sensitivity.SWING)} {word}",
            [profits[side] - base for profits in swings.values()],
            names,
            colour,
            orientation="h",
        )
        for side, (word, colour) in enumerate([("lower", GREY), ("higher", GREEN)])
    ]
    layout = {
        "xaxis": axis(f"Change in profit, {plan.scenario.currency}", hoverformat=",.0f"),
        "yaxis": axis("", autorange="reversed", dtick=1),
        "barmode": "relative",
    }
    caption = "One input at a time, with n chosen afresh."
    return Chart("Which input matters most?", traces, layout, caption)


def surface_chart(plan: Plan) -> Chart:
    s, surface = plan.scenario, sensitivity.profit_surface(plan)
    # Profits span many orders of magnitude; this scale keeps losses visible beside them.
    low, high = min(surface.profits.min(), -1), max(surface.profits.max(), 1)
    zero = -low / (high - low)
    stops = [0, zero, zero, zero + (1 - zero) / 8, 1]
    colours = ["#f0a070", "#f7e3d5", "#d5eee2", "#6cc5a3", "#006b4e"]
    cells = {
        "type": "heatmap",
        "name": "Profit",
        **{
            "x": surface.prices,
            "y": surface.areas,
            "z": surface.profits,
            "zmin": low,
            "zmax": high,
        },
        "colorscale": list(zip(stops, colours, strict=True)),
        "colorbar": {"title": {"text": plain(s.currency)}, "thickness": 10, "outlinewidth": 0},
        "hovertemplate": "Price %{x:,.3r}, %{y:,.3r} ha: %{z:,.0f}<extra></extra>",
    }
    traces = [
        cells,
        series(plan.best, [s.price], [s.area], 13, mode="markers") | {"name": "Your project"},
    ]
    if price := plan.options[plan.best].break_even_price:
        areas = s.area * price / surface.prices
        traces.append(line("Break-even", surface.prices, areas, RED, "dash"))
    scales = [
        {"type": "log", "range": np.log10(values[[0, -1]]).tolist(), "dtick": ticks}
        | {"minorloglabels": "complete"}
        for values, ticks in ((surface.prices, "D2"), (surface.areas, 1))
    ]
    layout = {
        "xaxis": axis(f"Credit price, {s.currency} per t CO2e", **scales[0]),
        "yaxis": axis("Area, ha", **scales[1]),
    }
    return Chart(
        "Where does it pay?", traces, layout, "Profit at the best n; below the line, a loss."
    )


def standards_chart(plan: Plan) -> Chart:
    outcomes = sensitivity.by_standard(plan.scenario)
    traces = [
        bars(
            NAMES[name],
            list(outcomes),
            [own[name].profit for own in outcomes.values()],
            LOOKS[name][0],
            text=[f"n = {own[name].n:,}" for own in outcomes.values()],
        )
        for name in plan.options
    ]
    caption = "Each at its own optimum, and all with your buffer."
    layout = {"xaxis": axis(""), "yaxis": _profit_axis(plan)}
    return Chart("How do the standards compare?", traces, layout, caption)


def risk_chart(risks: Mapping[str, Risk]) -> Chart:
    top = max(float(risk.credits.max()) for risk in risks.values())
    edges = np.linspace(0, max(top, 1), 51)
    layout = {
        "xaxis": axis("Credits issued, t CO2e"),
        "yaxis": axis("Share of projects", tickformat=".0%", rangemode="tozero"),
    }
    traces = [histogram(name, risk.credits, edges) for name, risk in risks.items()]
    caption = "The same project many times over; only the sampling points differ."
    return Chart("How many credits will the samples show?", traces, layout, caption)


PLAN_CHARTS = (
    profit_chart,
    waterfall_chart,
    map_worth_chart,
    tornado_chart,
    surface_chart,
    standards_chart,
)
