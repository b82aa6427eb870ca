"""Each domain's estimate, such as a farm's: as intervals, and on a map."""

import numpy as np
from plotly.colors import sample_colorscale

from mrvcore.analysis.estimates.domains import DomainEstimates
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.analysis.preparation.repeats import places
from mrvcore.arrays import Floats
from mrvcore.charts.chart import GREEN, GREY, Chart, Spec, axis, dots, line, mark, plain
from mrvcore.charts.estimates import error_bars
from mrvcore.explain.analysis.sentences import quantity_name, with_margin
from mrvcore.inputs.cells import respelled
from mrvcore.wording import level

_Shapes = dict[str, tuple[Floats, Floats]]  # the x and y of each domain's outline or points

_MOST_LABELS = 30
_LONGEST_LABEL = 20
_COLOUR_SCALE = "Viridis"
# The name, colour and marker of domains that stand alone, and of those that do not.
_LOOKS = {True: ("Stands alone", GREEN, "circle"), False: ("Too few samples", GREY, "circle-open")}


def domain_charts(analysis: Analysis) -> list[Chart]:
    domains = analysis.domains
    if domains is None or not _means(domains):
        return []
    axis_title = f"{quantity_name(analysis)}, {analysis.unit}"
    charts = [_interval_chart(analysis, domains, axis_title)]
    shapes = _shapes(analysis, domains)
    if shapes:
        charts.append(_map_chart(analysis, domains, shapes, axis_title))
    return charts


def _means(domains: DomainEstimates) -> dict[str, float]:
    """Of the domains that have an estimate."""
    estimates = domains.estimates.items()
    return {name: domain.estimate.mean for name, domain in estimates if domain.estimate}


def _interval_chart(analysis: Analysis, domains: DomainEstimates, axis_title: str) -> Chart:
    traces = []
    for stands_alone, (label, colour, symbol) in _LOOKS.items():
        estimates = {
            name: domain.estimate
            for name, domain in domains.estimates.items()
            if domain.estimate and domain.stands_alone == stands_alone
        }
        if not estimates:
            continue
        means = [estimate.mean for estimate in estimates.values()]
        rows = [plain(name) for name in estimates]
        intervals = error_bars(estimates.values(), analysis.margins, width=0)
        traces.append(dots(label, means, rows, colour, symbol, 10, error_x=intervals))

    names = list(_means(domains))
    categories = [plain(name) for name in names]
    project_mean = analysis.overall.gross(analysis.recommended).mean
    project_label = " the project"
    if analysis.controls:
        project_label += ", before the baseline"
    layout = {
        "xaxis": axis(axis_title),
        "yaxis": axis(
            "",
            type="category",
            categoryarray=categories,
            tickvals=categories,
            ticktext=[_short_label(name) for name in names],
            range=[len(names) - 0.5, -1.2],
        ),
        "shapes": [mark(project_mean, project_label)],
        "showlegend": len(traces) > 1,
        "height": min(max(110 + 22 * len(names), 260), 900),
    }
    return Chart(f"Each {domains.by}, with {level(analysis.confidence)} intervals", traces, layout)


def _map_chart(analysis: Analysis, domains: DomainEstimates, shapes: _Shapes, title: str) -> Chart:
    means = _means(domains)
    lowest = min(means.values())
    highest = max(means.values())
    traces = []
    labels = []
    for name, (x, y) in shapes.items():
        estimate = domains.estimates[name].estimate
        colour = GREY
        figure = "too few samples"
        if estimate:
            position = (estimate.mean - lowest) / (highest - lowest or 1)
            colour = sample_colorscale(_COLOUR_SCALE, [position])[0]
            figure = with_margin(estimate, analysis)
        hover = {"text": plain(f"{name}: {figure}"), "hoverinfo": "text"}
        if domains.attribute:
            traces.append(line(name, x, y, "white", fill="toself", fillcolor=colour, **hover))
        else:
            traces.append(dots(name, x, y, colour, size=9, **hover))
        labels.append(_map_label(name, x, y))

    some_x = labels[0]["x"]
    some_y = labels[0]["y"]
    traces.append(_colour_bar(some_x, some_y, lowest, highest, title))
    layout = _map_axes(some_x, some_y) | {
        "annotations": labels if len(labels) <= _MOST_LABELS else [],
        "showlegend": False,
        "dragmode": "zoom",
        "height": 360,
    }
    caption = ""
    if len(means) < len(domains.estimates):
        caption = "Grey has too few samples for an estimate."
    return Chart(f"Each {domains.by} on the map", traces, layout, caption)


def _map_label(name: str, x: Floats, y: Floats) -> Spec:
    return {
        "x": _middle(x),
        "y": _middle(y),
        "bgcolor": "rgba(255,255,255,0.8)",
        "font": {"color": "#22262b"},
        "showarrow": False,
        "text": _short_label(name),
    }


def _colour_bar(x: float, y: float, lowest: float, highest: float, title: str) -> Spec:
    """Plotly draws a colour bar only for a trace, so this is one invisible point on the map."""
    bar = {"title": {"text": plain(title), "side": "right"}, "thickness": 10, "outlinewidth": 0}
    marker = {
        "color": [lowest],
        "cmin": lowest,
        "cmax": highest,
        "colorscale": _COLOUR_SCALE,
        "colorbar": bar,
        "size": 0.01,
    }
    return dots("Scale", [x], [y], GREY, hoverinfo="skip") | {"marker": marker}


def _map_axes(x: float, y: float) -> Spec:
    """Axes that keep shapes true around this point, in degrees if it looks like degrees."""
    is_in_degrees = abs(x) <= 360 and abs(y) <= 85
    if not is_in_degrees:
        return {
            "xaxis": axis("Easting", showgrid=False),
            "yaxis": axis("Northing", showgrid=False, scaleanchor="x", scaleratio=1),
        }
    stretch = 1 / np.cos(np.radians(y))
    return {
        "xaxis": axis("Longitude, °", showgrid=False),
        "yaxis": axis("Latitude, °", showgrid=False, scaleanchor="x", scaleratio=stretch),
    }


def _short_label(name: str) -> str:
    if len(name) > _LONGEST_LABEL:
        name = f"{name[: _LONGEST_LABEL - 1]}…"
    return plain(name)


def _middle(values: Floats) -> float:
    return float(np.nanmin(values) + np.nanmax(values)) / 2


def _shapes(analysis: Analysis, domains: DomainEstimates) -> _Shapes:
    if domains.attribute:
        return _outlines(analysis, domains)
    return _points(analysis, domains)


def _outlines(analysis: Analysis, domains: DomainEstimates) -> _Shapes:
    from mrvcore.charts.places import zone_outlines  # the map libraries are slow to import

    assert analysis.maps and analysis.maps.boundary
    outlines = zone_outlines(analysis.maps.boundary, domains.attribute)
    names = respelled(outlines, domains.estimates)
    named_outlines = zip(names, outlines.values(), strict=True)
    return {name: outline for name, outline in named_outlines if name in domains.estimates}


def _points(analysis: Analysis, domains: DomainEstimates) -> _Shapes:
    sample = analysis.project[0].sample
    coordinates = places(sample.table, analysis.request.geography)
    if coordinates is None or sample.parts is None:
        return {}
    coordinates = coordinates[coordinates.index.isin(sample.values.index)]
    labels = np.array(respelled(sample.parts[coordinates.index], domains.estimates))
    return {
        str(name): (points.EW.to_numpy(), points.NS.to_numpy())
        for name, points in coordinates.groupby(labels)
    }
