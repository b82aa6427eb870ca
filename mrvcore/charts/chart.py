"""A chart as plain Plotly data, and the parts that all charts share."""

import html
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from mrvcore.charts.quick_figure import QuickFigure
from mrvcore.wording import NAMES

Spec = dict[str, Any]
MOST_POINTS = 3000  # of one trace

# Okabe and Ito's palette, in shades that read on white and on black.
GREY, GREEN, RED, PURPLE = "#858b92", "#009E73", "#D55E00", "#CC79A7"
LOOKS = {
    "hte": ("#D98A00", "square"),
    "regression": ("#2B8AC6", "circle"),
    "useless": (PURPLE, "diamond"),
    "heteroscedastic": (GREEN, "triangle-up"),
    "ratio": (GREY, "x"),
    "difference": (RED, "triangle-down"),
    "learned": ("#12A594", "star"),
}
STOCK_COLOURS = [[0, "#fff7d6"], [0.35, "#f2bd6b"], [0.7, "#a85a1e"], [1, "#3b1d0b"]]
_LAYOUT = {
    "height": 300,
    "margin": {"l": 6, "r": 6, "t": 8, "b": 6},
    "dragmode": False,
    # Streamlit themes the chart in the browser. Plotly's default template is slow to copy.
    "template": {"layout": {"hovermode": "closest"}},
    "legend": {"orientation": "h", "tracegroupgap": 0, "font": {"size": 13}}
    | {"x": 0, "xref": "container", "y": 1, "yref": "container", "yanchor": "top"},
}


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    traces: list[Spec]
    layout: Spec
    caption: str = ""

    def figure(self, *, validate: bool = False) -> go.Figure:
        """Validation takes longer than a simulation, so it is left to the tests."""
        return (go.Figure if validate else QuickFigure)(self.traces, _LAYOUT | self.layout)

    def numbers(self) -> list[dict[str, object]]:
        """What is drawn, a row for each point."""
        x_name, y_name = (
            html.unescape(self.layout.get(f"{name}axis", {}).get("title", {}).get("text") or name)
            for name in "xy"
        )
        rows = []
        for trace in self.traces:
            columns = {x_name: trace["x"], y_name: trace["y"]}
            if "z" in trace:
                columns = dict(zip(columns, np.meshgrid(trace["x"], trace["y"]), strict=True))
                columns["value"] = trace["z"]
            if error := trace.get("error_x"):
                columns["margin"] = error["array"]
                if "arrayminus" in error:
                    columns["margin below"] = error["arrayminus"]
            series, values = (
                html.unescape(trace["name"]),
                (np.ravel(v).tolist() for v in columns.values()),
            )
            rows += [
                {"series": series} | dict(zip(columns, row, strict=True))
                for row in zip(*values, strict=True)
            ]
        return rows


def plain(text: str) -> str:
    """A user's text, safe from Plotly's markup, templates and TeX."""
    return html.escape(text, quote=False).replace("%{", "&#37;{").replace("$", "&#36;")


def axis(title: str, **options: Any) -> Spec:
    style = {"automargin": True, "zeroline": False, "tickfont": {"size": 13}}
    return {"title": {"text": plain(title), "standoff": 12}} | style | options


def line(
    name: str, x: ArrayLike, y: ArrayLike, colour: str, dash: str = "solid", **more: Any
) -> Spec:
    style = {"mode": "lines", "line": {"color": colour, "dash": dash, "width": 2}}
    return {"type": "scatter", "name": plain(name), "x": x, "y": y} | style | more


def dots(
    name: str,
    x: ArrayLike,
    y: ArrayLike,
    colour: str,
    symbol: str = "circle",
    size: float = 7,
    **more: Any,
) -> Spec:
    marker = {"color": colour, "symbol": symbol, "size": size}
    return line(name, x, y, colour) | {"mode": "markers", "marker": marker} | more


def series(estimator: str, x: ArrayLike, y: ArrayLike, size: float = 7, **more: Any) -> Spec:
    """A trace in the estimator's own name, colour and marker."""
    options = {"mode": "lines+markers", "legendgroup": estimator} | more
    return dots(NAMES[estimator], x, y, *LOOKS[estimator], size, **options)


def bars(name: str, x: ArrayLike, y: ArrayLike, colour: str | list[str], **more: Any) -> Spec:
    return {"type": "bar", "name": name, "x": x, "y": y, "marker": {"color": colour}} | more


def histogram(estimator: str, values: ArrayLike, edges: ArrayLike) -> Spec:
    counts, ends = np.histogram(values, edges)
    centres, shares = (ends[1:] + ends[:-1]) / 2, counts / np.size(values)
    trace = series(estimator, centres, shares, mode="lines", fill="tozeroy")
    trace["line"]["shape"] = "hvh"
    return trace | {"fillcolor": faded(LOOKS[estimator][0], 0.25)}


def band(
    name: str, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str, **more: Any
) -> Spec:
    xs, ys = np.r_[x, np.flip(x)], np.r_[low, np.flip(high)]
    options = {"fill": "toself", "fillcolor": faded(colour, 0.18), "mode": "none"}
    return line(name, xs, ys, colour, hoverinfo="skip", showlegend=False) | options | more


def mark(
    at: float, label: str = "", *, across: bool = False, dash: str = "dot", low: bool = False
) -> Spec:
    """A labelled line over the whole chart: upright at an x, or `across` at a y."""
    own, other = "yx" if across else "xy"
    position = "end" if across or not low else "start"
    anchors = (
        {"xanchor": "right", "yanchor": "bottom"}
        if across
        else {"xanchor": "left", "yanchor": "bottom" if low else "top"}
    )
    return {
        "type": "line",
        f"{other}ref": "paper",
        **{f"{own}0": at, f"{own}1": at, f"{other}0": 0, f"{other}1": 1},
        "line": {"color": GREY, "dash": dash, "width": 1.5},
        "label": {"text": label, "textposition": position, "textangle": 0} | anchors,
    }


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
