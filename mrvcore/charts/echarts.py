"""A chart of curves against the sample size, as an option of ECharts, which comes with Streamlit.

Streamlit builds a Plotly chart anew whenever its numbers change, but updates an ECharts chart in
place, several times sooner. This translates what `performance.py` draws.
"""

import html
import math

import numpy as np

from mrvcore.charts.chart import Chart, Spec

_DASHES = {"solid": "solid", "dash": [9, 7], "dot": [3, 3]}
_SYMBOLS = {"circle": "circle", "square": "rect", "diamond": "diamond"}
_LEGEND_ENTRY_EMS = 10.5  # the width of an estimator's name and marker
_LEGEND_ROW_EMS = 1.5


def curves_option(chart: Chart) -> Spec:
    layout = chart.layout
    type_size = layout["yaxis"]["tickfont"]["size"]
    legend = [_legend_entry(trace) for trace in chart.traces if trace.get("showlegend", True)]
    y_format = "percent" if _is_percent(layout["yaxis"]) else "%.3f"
    return {
        "animation": False,
        "xAxis": _size_axis(layout["xaxis"], type_size),
        "yAxis": _value_axis(layout["yaxis"], type_size),
        "series": [*_all_series(chart.traces), _marks(layout["shapes"], type_size)],
        "legend": {
            "data": legend,
            "top": 0,
            "left": 0,
            "itemGap": 8,
            "itemWidth": 24,
            "itemHeight": 9,
            "textStyle": {"fontSize": type_size},
        },
        "tooltip": {"trigger": "axis", "valueFormatter": y_format, "confine": True},
        "grid": {"left": 4, "right": 8, "bottom": 4, "outerBoundsMode": "same"},
        "media": _room_for_legend(len(legend), type_size),
    }


def _room_for_legend(entries: int, type_size: int) -> list[Spec]:
    """The legend wraps, so a narrow plot starts lower. The last rule that fits is taken."""
    rules = []
    for across in range(1, entries + 1):
        least_width = 0 if across == 1 else across * _LEGEND_ENTRY_EMS * type_size
        rows = math.ceil(entries / across)
        top = (rows * _LEGEND_ROW_EMS + 0.5) * type_size
        rules.append({"query": {"minWidth": least_width}, "option": {"grid": {"top": top}}})
    return rules


def _axis(axis: Spec, type_size: int) -> Spec:
    return {
        "name": html.unescape(axis["title"]["text"]),
        "nameLocation": "middle",
        "nameTextStyle": {"fontSize": type_size},
        "axisLine": {"show": False},
        "axisTick": {"show": False},
    }


def _size_axis(axis: Spec, type_size: int) -> Spec:
    """Plotly gives the ends of a logarithmic axis as powers of ten."""
    low, high = axis["range"]
    return _axis(axis, type_size) | {
        "type": "log",
        "min": 10**low,
        "max": 10**high,
        "axisLabel": {"fontSize": type_size, "customValues": axis["tickvals"]},
        "axisPointer": {"label": {"formatter": "n = %d"}},
        "splitLine": {"show": False},
    }


def _value_axis(axis: Spec, type_size: int) -> Spec:
    """ECharts would label both ends, though they are seldom round numbers."""
    low, high = axis["range"]
    low_is_round = _is_percent(axis) or low == round(low)
    high_is_round = high == round(high)
    labels = {"fontSize": type_size, "showMinLabel": low_is_round, "showMaxLabel": high_is_round}
    return _axis(axis, type_size) | {
        "type": "value",
        "min": low,
        "max": high,
        "splitNumber": 4,
        "axisLabel": labels | {"formatter": "percent" if _is_percent(axis) else "plain"},
        "splitLine": {"showMinLine": low_is_round, "showMaxLine": high_is_round},
    }


def _is_percent(axis: Spec) -> bool:
    return "%" in axis.get("tickformat", "")


def _all_series(traces: list[Spec]) -> list[Spec]:
    """A band takes the name of its curve, so that a click on the legend hides both."""
    curves = [trace for trace in traces if "fill" not in trace]
    bands = [trace for trace in traces if "fill" in trace]
    names = {curve["legendgroup"]: curve["name"] for curve in curves if "legendgroup" in curve}
    series = [_curve(curve) for curve in curves]
    for band in bands:
        name = names.get(band.get("legendgroup"), band["name"])
        series.append(_band(band | {"name": name}))
    return series


def _series(trace: Spec) -> Spec:
    return {
        "type": "line",
        "name": html.unescape(trace["name"]),
        "data": np.column_stack([trace["x"], trace["y"]]).tolist(),
        "color": trace["line"]["color"],
        "emphasis": {"disabled": True},
    }


def _curve(trace: Spec) -> Spec:
    curve = _series(trace) | {"lineStyle": _line_style(trace["line"])}
    if "marker" in trace:
        marker = trace["marker"]
        return curve | {"symbol": _SYMBOLS[marker["symbol"]], "symbolSize": marker["size"], "z": 4}
    # A bare line has other sizes than the rest, so it tells its value only when it is pointed at.
    return curve | {"symbolSize": 8, "itemStyle": {"opacity": 0}, "tooltip": {"trigger": "item"}}


def _band(trace: Spec) -> Spec:
    """The outline runs out and back, so the areas under its two edges cancel outside it."""
    return _series(trace) | {
        "symbol": "none",
        "lineStyle": {"width": 0},
        "areaStyle": {"color": trace["fillcolor"], "opacity": 1},
        "tooltip": {"show": False},
        "silent": True,
        "z": 1,
    }


def _line_style(line: Spec) -> Spec:
    return {"color": line["color"], "width": line["width"], "type": _DASHES[line["dash"]]}


def _legend_entry(trace: Spec) -> Spec:
    entry: Spec = {"name": html.unescape(trace["name"])}
    if "fill" in trace:
        entry |= {"icon": "rect", "itemStyle": {"color": trace["fillcolor"]}}
    return entry


def _marks(shapes: list[Spec], type_size: int) -> Spec:
    """An empty series that carries the lines of `mark`."""
    lines = [_mark(shape, type_size) for shape in shapes]
    return {"type": "line", "markLine": {"data": lines, "symbol": "none", "silent": True}}


def _mark(shape: Spec, type_size: int) -> Spec:
    label = shape["label"]
    is_level = shape.get("xref") == "paper"
    place = {"yAxis": shape["y0"]} if is_level else {"xAxis": shape["x0"]}
    is_low = label["textposition"] == "start"
    return place | {
        "lineStyle": _line_style(shape["line"]),
        "label": {
            "show": bool(label["text"]),
            "formatter": label["text"],
            "position": "start" if is_low else "end",
            "distance": 0,
            "padding": 3,
            "textBorderWidth": 0,
            "align": "left",
            "verticalAlign": label["yanchor"],
            "fontSize": type_size,
        },
    }
