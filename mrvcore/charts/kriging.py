"""Kriging beside the plain mean and the regression: how precise, and how honest."""

from mrvcore.charts.chart import Chart, Spec, axis, bars, colour_of, mark
from mrvcore.simulation.experiments.kriging import CAMPAIGNS, KrigingRivalry
from mrvcore.simulation.experiments.lessons import Estimates
from mrvcore.wording import NAMES, percent

_LARGEST_MISS = 1.8  # t C/ha; the axes hold still while the slider moves
_MOST_MISSES = 0.22


def precision_chart(rivalry: KrigingRivalry) -> Chart:
    misses = {name: result.typical_miss for name, result in _by_estimator(rivalry).items()}
    trace = _bars("Typical miss", misses, [f"{miss:.2f}" for miss in misses.values()])
    layout = {"xaxis": axis(""), "yaxis": axis("Typical miss, t C/ha", range=[0, _LARGEST_MISS])}
    return Chart("How close it comes", [trace], layout | {"showlegend": False})


def honesty_chart(rivalry: KrigingRivalry) -> Chart:
    shares = {name: result.misses / CAMPAIGNS for name, result in _by_estimator(rivalry).items()}
    trace = _bars("Intervals that miss", shares, [percent(share) for share in shares.values()])
    layout = {
        "xaxis": axis(""),
        "yaxis": axis("Intervals that miss", range=[0, _MOST_MISSES], tickformat=".0%"),
        "shapes": [mark(0.05, across=True)],
        "showlegend": False,
    }
    caption = "The line is the promised 5 %. Each bar is good to about two points."
    return Chart("How often it is wrong", [trace], layout, caption)


def _by_estimator(rivalry: KrigingRivalry) -> dict[str, Estimates]:
    return {"hte": rivalry.plain, "regression": rivalry.regression, "kriging": rivalry.kriging}


def _bars(name: str, heights: dict[str, float], labels: list[str]) -> Spec:
    titles = [NAMES[estimator].replace(" (", "<br>(") for estimator in heights]
    colours = [colour_of(estimator) for estimator in heights]
    inside = {"textposition": "inside", "insidetextanchor": "start", "textfont": {"color": "white"}}
    return bars(name, titles, list(heights.values()), colours, text=labels, **inside)
