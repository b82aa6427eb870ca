"""The chart of the choice of a survey, and what the charts of money share."""

from itertools import groupby

import numpy as np

from mrvcore.charts.chart import GREEN, GREY, RED, Chart, Spec, axis, bars, colour_of, faded, mark
from mrvcore.economics import Advice, Scenario
from mrvcore.economics.optimum.alternatives import Alternative
from mrvcore.wording import about

AMBER = colour_of("hte")
BLUE = colour_of("regression")
_ADMISSION_COLOURS = {True: faded(GREEN, 0.18), None: faded(AMBER, 0.25), False: faded(GREY, 0.22)}


def value_axis(scenario: Scenario, **options: object) -> Spec:
    return axis(f"Net present value, {scenario.currency}", hoverformat=",.0f", **options)


def ranking_chart(advice: Advice) -> Chart:
    """Names stand on the bars, under a heading for each standing, so that it fits a phone."""
    traces = []
    labels = []
    rows: list[str] = []
    for standing, alternatives in groupby(advice.ranking, advice.standing):
        labels.append(_label(f"<b>{standing.capitalize()}</b>", len(rows)))
        rows.append(standing)
        for alternative in alternatives:
            value = "none fits"
            if alternative.proposal:
                value = about(alternative.proposal.npv)
            traces.append(_bar(advice, alternative))
            labels.append(_label(f" {alternative.title}", len(rows)))
            labels.append(_label(f" {value}", len(rows), x=1))
            rows.append(alternative.title)
    layout = _ranking_layout(advice, rows) | {"annotations": labels}
    return Chart(f"Which plan is worth most, in {advice.scenario.currency}?", traces, layout)


def _bar(advice: Advice, alternative: Alternative) -> Spec:
    proposal = alternative.proposal
    value = np.nan
    hover = ""
    if proposal:
        value = proposal.npv
        hover = f"{proposal.instruction}.<br>It costs {about(proposal.cost)}."
    if value < 0:
        colour = faded(RED, 0.22)
    elif advice.is_chosen(alternative):
        colour = faded(GREEN, 0.45)
    elif alternative.rests_on_contradiction:
        colour = _ADMISSION_COLOURS[False]
    else:
        colour = _ADMISSION_COLOURS[alternative.admission.admitted]
    style = {"orientation": "h", "hovertext": hover, "hoverinfo": "text"}
    return bars(advice.standing(alternative), [value], [alternative.title], colour, **style)


def _label(text: str, row: int, x: float = 0) -> Spec:
    place = {"x": x, "xref": "paper", "xanchor": "left", "y": row}
    return place | {"text": text, "showarrow": False, "font": {"size": 13}}


def _ranking_layout(advice: Advice, rows: list[str]) -> Spec:
    values = [0.0, *(option.proposal.npv for option in advice.ranking if option.proposal)]
    longest_value = max(len("none fits"), *(len(about(value)) for value in values))
    order = {"type": "category", "categoryorder": "array", "categoryarray": rows}
    layout: Spec = {
        "xaxis": value_axis(advice.scenario, range=[min(values), max(values) + 1], visible=False),
        "yaxis": axis("Plan", range=[len(rows) - 0.5, -0.5], visible=False, **order),
        "margin": {"l": 0, "r": 16 + 7 * longest_value, "t": 4, "b": 4},
        "height": 14 + 21 * len(rows),
        "showlegend": False,
        "barmode": "overlay",
        "bargap": 0.1,
    }
    if min(values) < 0:
        layout["shapes"] = [mark(0)]
    return layout
