"""The charts of how a plan's value moves with its assumptions."""

from dataclasses import replace
from itertools import cycle

import numpy as np

from mrvcore import limits
from mrvcore.arrays import Floats
from mrvcore.charts.chart import (
    GREEN,
    PURPLE,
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
from mrvcore.charts.economics import AMBER, BLUE, value_axis
from mrvcore.economics import Proposal, Scenario
from mrvcore.economics.assumptions.scenario import INPUTS
from mrvcore.economics.assumptions.units import STOCK
from mrvcore.economics.formula.contradictions import least_correlation
from mrvcore.economics.formula.model import SampleSizes
from mrvcore.economics.sensitivity import what_ifs
from mrvcore.economics.sensitivity.clusters import with_controls_on
from mrvcore.economics.sensitivity.switching_values import best_with, map_value
from mrvcore.explain.planning.clusters import sites_or_points
from mrvcore.wording import about, percent

_POINTS = {"independent": ("New points", AMBER, "square"), "paired": ("Revisited", BLUE, "circle")}
_SITE_COUNTS = {3: RED, 10: AMBER, 30: PURPLE, 100: BLUE}
_TENTHS = [step / 10 for step in range(10)]


def size_chart(scenario: Scenario, proposal: Proposal) -> Chart:
    sizes, values = what_ifs.value_curve(proposal)
    chosen = dots("Your plan", [proposal.n], [proposal.npv], GREEN, size=13, showlegend=False)
    chosen |= {"text": [f"n = {proposal.n:,}"], "mode": "markers+text"}
    chosen |= {"textposition": "top center", "cliponaxis": False}
    layout = {
        "xaxis": axis("Samples per campaign", rangemode="tozero"),
        "yaxis": value_axis(scenario),
        "shapes": [mark(0, across=True)],
    }
    caption = "The curve starts at the smallest n that the standard allows, and ignores the budget."
    if proposal.model.chooses_controls:
        caption += " Control samples grow with n."
        if scenario.budget is not None:
            caption += " Your plan may lie below the curve, since the budget limits its controls."
    traces = [line(proposal.title, sizes, values, GREEN), chosen]
    return Chart("How many samples pay best?", traces, layout, caption)


def _over_tenths(points: str, values: list[float]) -> Spec:
    name, colour, symbol = _POINTS[points]
    return dots(name, _TENTHS, values, colour, symbol, mode="lines+markers")


def _best_value(scenario: Scenario, points: str) -> float:
    """NaN, which leaves a gap in a line, where no plan works."""
    proposal = best_with(scenario, points)
    if proposal is None:
        return np.nan
    return proposal.npv


def correlation_chart(scenario: Scenario, proposal: Proposal) -> Chart:
    revisited = [_best_value(replace(scenario, correlation=value), "paired") for value in _TENTHS]
    new = [_best_value(scenario, "independent")] * len(_TENTHS)
    layout = {
        "xaxis": axis(INPUTS["correlation"].label, range=[0, 1]),
        "yaxis": value_axis(scenario),
        "shapes": [mark(scenario.correlation, " assumed", low=True)],
    }
    caption = "The best admitted plan of each kind. Where a line is missing, none works."
    least = float(least_correlation(scenario.r2, scenario.r2_change))
    if least > 0:
        caption += f" A correlation below {least:.2f} would contradict your map's r²."
    traces = [_over_tenths("paired", revisited), _over_tenths("independent", new)]
    return Chart("When does revisiting pay?", traces, layout, caption)


def _map_worth(scenario: Scenario, points: str) -> float:
    value = map_value(scenario, points)
    if value is None:
        return np.nan
    return value.worth


def map_worth_chart(scenario: Scenario, proposal: Proposal) -> Chart:
    new = [_map_worth(replace(scenario, r2=r2), "independent") for r2 in _TENTHS]
    revisited = [_map_worth(scenario, "paired")] * len(_TENTHS)
    marks = [mark(scenario.r2, " your map")]
    if scenario.map_cost:
        marks.append(mark(scenario.map_cost, "its price", across=True))
    layout = {
        "xaxis": axis(INPUTS["r2"].label, range=[0, 1]),
        "yaxis": axis(f"Worth, {scenario.currency}", rangemode="tozero", hoverformat=",.0f"),
        "shapes": marks,
    }
    caption = (
        "Above this price, the best admitted plan without a map does better. Revisited points "
        "gain only from a map of the change."
    )
    traces = [_over_tenths("independent", new), _over_tenths("paired", revisited)]
    return Chart("What is a map worth paying for?", traces, layout, caption)


def tornado_chart(scenario: Scenario, proposal: Proposal) -> Chart:
    swings = what_ifs.tornado(proposal)
    names = [scenario.units.parameter(INPUTS[name]).caption for name in swings]
    if_lower, if_higher = np.array(list(swings.values())).T - proposal.npv
    swing = percent(what_ifs.SWING)
    traces = [
        bars(f"{swing} lower", if_lower, names, AMBER, orientation="h"),
        bars(f"{swing} higher", if_higher, names, BLUE, orientation="h"),
    ]
    layout = {
        "xaxis": axis(f"Change in value, {scenario.currency}", hoverformat=",.0f"),
        "yaxis": axis("", autorange="reversed", dtick=1),
        "barmode": "relative",
    }
    caption = "One input at a time, with the sizes chosen afresh. With no survey, the value is 0."
    return Chart("Which input moves the value most?", traces, layout, caption)


def surface_chart(scenario: Scenario, proposal: Proposal) -> Chart:
    surface = what_ifs.value_surface(proposal)
    area_unit = scenario.units.label("ha")
    per_hectare = scenario.units.factor("ha")
    areas = surface.areas * per_hectare
    cells = {
        "type": "heatmap",
        "name": "Net present value",
        "x": surface.prices,
        "y": areas,
        "z": np.where(surface.values > 0, surface.values, np.nan),
        "zmin": 0,
        "hoverongaps": False,
        "colorscale": [[0, "#c5e8d8"], [0.125, "#6cc5a3"], [1, "#006b4e"]],
        "colorbar": {"title": {"text": plain(scenario.currency)}, "thickness": 10},
        "hovertemplate": "Price %{x:,.3r}, %{y:,.3r} " + area_unit + ": %{z:,.0f}<extra></extra>",
    }
    layout = {
        "xaxis": _log_axis(f"Credit price, {scenario.currency} per t CO2e", surface.prices, "D2"),
        "yaxis": _log_axis(f"Area, {area_unit}", areas, 1),
    }
    project = dots("Your project", [scenario.price], [scenario.area * per_hectare], AMBER, size=13)
    traces = [cells, project]
    caption = "The value of this design at its best size. Where the chart is blank, no size pays."
    return Chart("Where does it pay?", traces, layout, caption)


def _log_axis(title: str, values: Floats, ticks: str | int) -> Spec:
    ends = np.log10([values[0], values[-1]]).tolist()
    return axis(title, type="log", range=ends, dtick=ticks, minorloglabels="complete")


def standards_chart(scenario: Scenario, proposal: Proposal) -> Chart:
    columns = [_column(name, plan) for name, plan in what_ifs.by_standard(scenario).items()]
    names, values, instructions = map(list, zip(*columns, strict=True))
    colours = [faded(colour, 0.45) for colour in np.where(np.greater(values, 0), GREEN, RED)]
    trace = bars("Value", names, values, colours, text=[about(value) for value in values])
    trace |= {"hovertext": instructions, "hoverinfo": "text"}
    caption = "Each with its own recommendation at your price. The others take their usual buffer."
    layout = {"xaxis": axis(""), "yaxis": value_axis(scenario), "shapes": [mark(0, across=True)]}
    return Chart("How do the standards compare?", [trace], layout, caption)


def _column(standard: str, plan: Proposal | None) -> tuple[str, float, str]:
    """A standard's label, value and instruction."""
    if plan is None:
        return f"{standard}<br>no plan works", 0, ""
    return f"{standard}<br>n = {plan.n:,}", plan.npv, plan.instruction


def sites_chart(scenario: Scenario, proposal: Proposal) -> Chart:
    title = "Do more control sites beat more points?"
    layout = {
        "xaxis": axis("Control samples per campaign", rangemode="tozero"),
        "yaxis": axis(f"Standard error, {scenario.units.label(STOCK)}"),
    }
    if not proposal.control_n:
        return Chart(title, [], layout, "This plan has no control sites.")

    factor = scenario.units.factor(STOCK)
    traces = []
    most_points = min(3 * proposal.control_n, limits.PLANNED_SAMPLE_SIZE)
    dashes = cycle(["dot", "dash", "solid"])  # the colours alone are too alike for some eyes
    for (sites, colour), dash in zip(_SITE_COUNTS.items(), dashes, strict=False):
        fewest_points = max(sites, proposal.control_n // 3)
        if fewest_points < most_points:
            control_n = np.linspace(fewest_points, most_points, 40).round()
            model = with_controls_on(proposal, sites=sites, control_n=most_points).model
            se, _ = model.precision(SampleSizes(proposal.n, control_n, sites))
            traces.append(line(f"{sites} sites", control_n, se * factor, colour, dash))
    planned_se = proposal.outcome.se * factor
    traces.append(dots("Your plan", [proposal.control_n], [planned_se], GREEN, size=13))
    return Chart(title, traces, layout, sites_or_points(proposal))


WHAT_IFS = {
    "More or fewer samples": size_chart,
    "More control sites": sites_chart,
    "Another correlation": correlation_chart,
    "A better map": map_worth_chart,
    f"An input off by {percent(what_ifs.SWING)}": tornado_chart,
    "Another price or area": surface_chart,
    "Another standard": standards_chart,
}
