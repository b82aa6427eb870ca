"""A chart as plain Plotly data, and the parts that all charts share."""

import html
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats, Ints
from mrvcore.charts.quick_figure import QuickFigure
from mrvcore.wording import NAMES

Spec = dict[str, Any]  # a piece of Plotly's JSON: a trace, a layout, an axis or a shape
MOST_POINTS = 3000  # of one trace

# Okabe and Ito's palette, in shades that read on white and on black.
GREY = "#858b92"
GREEN = "#009E73"
RED = "#D55E00"
PURPLE = "#CC79A7"
# Each estimator has one colour and one marker everywhere.
LOOKS = {
    "hte": ("#D98A00", "square"),
    "regression": ("#2B8AC6", "circle"),
    "useless": (PURPLE, "diamond"),
    "heteroscedastic": (GREEN, "triangle-up"),
    "ratio": (GREY, "x"),
    "difference": (RED, "triangle-down"),
    "learned": ("#12A594", "star"),
    "kriging": (GREEN, "hexagon"),
}
STOCK_COLOURS = [[0, "#fff7d6"], [0.35, "#f2bd6b"], [0.7, "#a85a1e"], [1, "#3b1d0b"]]
_LARGE_TYPE = 19
_LAYOUT: Spec = {
    "height": 300,
    "margin": {"l": 6, "r": 6, "t": 8, "b": 6},
    "dragmode": False,
    # Streamlit themes the chart in the browser. Plotly's default template is slow to copy.
    "template": {"layout": {"hovermode": "closest"}},
    "legend": {
        "orientation": "h",
        "tracegroupgap": 0,
        "font": {"size": 13},
        "x": 0,
        "xref": "container",
        "y": 1,
        "yref": "container",
        "yanchor": "top",
    },
}


@dataclass(frozen=True, eq=False)
class Chart:
    """A page or a report draws its title and caption, and Plotly the rest."""

    title: str
    traces: list[Spec]
    layout: Spec
    caption: str = ""

    @property
    def height(self) -> int:
        """In pixels."""
        return int((_LAYOUT | self.layout)["height"])

    def figure(self, *, validate: bool = False) -> go.Figure:
        """Plotly's figure. Validation takes longer than a simulation, so only tests ask for it."""
        layout = _LAYOUT | self.layout
        if validate:
            return go.Figure(self.traces, layout)
        return QuickFigure(self.traces, layout)

    def enlarged(self) -> "Chart":
        """The same chart in large type, for the back of a room."""
        font: Spec = {"font": {"size": _LARGE_TYPE}}
        layout: Spec = _LAYOUT | self.layout | font
        layout["legend"] = layout["legend"] | font
        for name in ("xaxis", "yaxis"):
            small = layout.get(name, {})
            title = small.get("title", {}) | font
            layout[name] = small | {"title": title, "tickfont": {"size": _LARGE_TYPE}}
        return replace(self, layout=layout)

    def numbers(self) -> list[dict[str, object]]:
        """What is drawn, a row for each point."""
        rows = []
        for trace in self.traces:
            name: dict[str, object] = {"series": html.unescape(trace["name"])}
            columns = self._columns(trace)
            flat_columns = [np.ravel(column).tolist() for column in columns.values()]
            for point in zip(*flat_columns, strict=True):
                rows.append(name | dict(zip(columns, point, strict=True)))
        return rows

    def _columns(self, trace: Spec) -> dict[str, ArrayLike]:
        x_title = self._axis_title("x")
        y_title = self._axis_title(trace.get("yaxis", "y"))
        columns = {x_title: trace["x"], y_title: trace["y"]}
        if "z" in trace:
            columns[x_title], columns[y_title] = np.meshgrid(trace["x"], trace["y"])
            columns["value"] = trace["z"]
        error_bars = trace.get("error_x") or {}
        if "array" in error_bars:
            columns["margin"] = error_bars["array"]
        if "arrayminus" in error_bars:
            columns["margin below"] = error_bars["arrayminus"]
        return columns

    def _axis_title(self, name: str) -> str:
        """By the name that a trace gives its axis: "x", "y" or "y2"."""
        title = self.layout.get(f"{name[0]}axis{name[1:]}", {}).get("title", {})
        return html.unescape(title.get("text") or name)


def plain(text: str) -> str:
    """A user's text, safe from Plotly's markup, templates and TeX."""
    return html.escape(text, quote=False).replace("%{", "&#37;{").replace("$", "&#36;")


def colour_of(estimator: str) -> str:
    colour, _ = LOOKS[estimator]
    return colour


def faded(colour: str, opacity: float) -> str:
    """
    >>> faded("#ff8000", 0.5)
    'rgba(255,128,0,0.5)'
    """
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"


def axis(title: str, **options: Any) -> Spec:
    style = {"automargin": True, "zeroline": False, "tickfont": {"size": 13}}
    return {"title": {"text": plain(title), "standoff": 12}} | style | options


# Traces. Further keywords are Plotly's own.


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
    colour, symbol = LOOKS[estimator]
    options = {"mode": "lines+markers", "legendgroup": estimator} | more
    return dots(NAMES[estimator], x, y, colour, symbol, size, **options)


def bars(name: str, x: ArrayLike, y: ArrayLike, colour: str | list[str], **more: Any) -> Spec:
    return {"type": "bar", "name": name, "x": x, "y": y, "marker": {"color": colour}} | more


def histogram(estimator: str, values: ArrayLike, edges: ArrayLike) -> Spec:
    """The share of the values in each bin, as a filled outline in the estimator's colour."""
    counts, edges = np.histogram(values, edges)
    centres = (edges[1:] + edges[:-1]) / 2
    shares = counts / np.size(values)
    fill_colour = faded(colour_of(estimator), 0.25)
    trace = series(estimator, centres, shares, mode="lines", fill="tozeroy", fillcolor=fill_colour)
    trace["line"]["shape"] = "hvh"
    return trace


def band(
    name: str, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str, **more: Any
) -> Spec:
    """The area between two curves, shaded."""
    outline_x = np.concatenate([x, np.flip(x)])
    outline_y = np.concatenate([low, np.flip(high)])
    outline = line(name, outline_x, outline_y, colour, hoverinfo="skip", showlegend=False)
    return outline | {"fill": "toself", "fillcolor": faded(colour, 0.18), "mode": "none"} | more


def segments(left: Floats, right: Floats, heights: Floats | Ints) -> tuple[Floats, Floats]:
    """The x and y of many level lines as one trace, with a gap after each."""
    gaps = np.full(len(left), np.nan)
    x = np.column_stack([left, right, gaps]).ravel()
    y = np.column_stack([heights, heights, gaps]).ravel()
    return x, y


def mark(
    at: float, label: str = "", *, across: bool = False, dash: str = "dot", low: bool = False
) -> Spec:
    """A labelled line over the whole chart: upright at an x, or `across` at a y.

    An upright line's label is at its top, unless `low` is true.
    """
    if across:
        ends = {"xref": "paper", "y0": at, "y1": at, "x0": 0, "x1": 1}
        place = {"textposition": "end", "xanchor": "right", "yanchor": "bottom"}
    else:
        ends = {"yref": "paper", "x0": at, "x1": at, "y0": 0, "y1": 1}
        place = {"textposition": "end", "xanchor": "left", "yanchor": "top"}
        if low:
            place |= {"textposition": "start", "yanchor": "bottom"}
    return {
        "type": "line",
        **ends,
        "line": {"color": GREY, "dash": dash, "width": 1.5},
        "label": {"text": label, "textangle": 0} | place,
    }
