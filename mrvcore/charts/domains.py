"""Each farm's estimate: as intervals, and on a map."""

from collections.abc import Iterator

import numpy as np
from plotly.colors import sample_colorscale

from mrvcore.analysis.estimates.domains import Parts
from mrvcore.analysis.estimates.result import Analysis, combined
from mrvcore.analysis.repeats import places
from mrvcore.arrays import Floats
from mrvcore.charts.chart import GREEN, GREY, Chart, Spec, axis, dots, line, mark, plain
from mrvcore.charts.estimates import error_bars
from mrvcore.explain.analysis.sentences import with_margin
from mrvcore.inputs.cells import respelled
from mrvcore.wording import level

_MOST_LABELS = 30


def parts_charts(analysis: Analysis) -> list[Chart]:
    parts = analysis.parts
    if not (parts and any(part.estimate for part in parts.estimates.values())):
        return []
    what = f"{'Change in ' * analysis.request.is_change}{analysis.target}, {analysis.unit}"
    return [_intervals(analysis, parts, what), *_map(analysis, parts, what)]


def _intervals(analysis: Analysis, parts: Parts, what: str) -> Chart:
    traces = []
    for label, alone, look in (
        ("Stands alone", True, (GREEN, "circle")),
        ("Too few samples", False, (GREY, "circle-open")),
    ):
        shown = {
            n: p.estimate
            for n, p in parts.estimates.items()
            if p.estimate and p.stands_alone == alone
        }
        margins = error_bars(shown.values(), analysis.reach, width=0)
        x, y = [own.mean for own in shown.values()], list(map(plain, shown))
        traces += [dots(label, x, y, *look, 10, error_x=margins)] if shown else []
    names = [plain(name) for name, part in parts.estimates.items() if part.estimate]
    short = [plain(_short(name)) for name, part in parts.estimates.items() if part.estimate]
    project = combined(analysis.project, analysis.recommended).mean
    layout = {
        "xaxis": axis(what),
        "yaxis": axis(
            "",
            type="category",
            categoryarray=names,
            tickvals=names,
            ticktext=short,
            range=[len(names) - 0.5, -1.2],
        ),
        "shapes": [
            mark(project, " the project" + ", before the baseline" * bool(analysis.controls))
        ],
        "showlegend": len(traces) > 1,
        "height": min(max(110 + 22 * len(names), 260), 900),
    }
    return Chart(f"Each {parts.by}, with {level(analysis.confidence)} intervals", traces, layout)


def _map(analysis: Analysis, parts: Parts, what: str) -> Iterator[Chart]:
    shapes = _outlines(analysis, parts) if parts.attribute else _points(analysis, parts)
    if not shapes:
        return
    means = {name: part.estimate.mean for name, part in parts.estimates.items() if part.estimate}
    low, high = min(means.values()), max(means.values())
    traces, notes = list[Spec](), list[Spec]()
    for name, (x, y) in shapes.items():
        estimate = parts.estimates[name].estimate
        position = (means.get(name, low) - low) / (high - low or 1)
        colour = sample_colorscale("Viridis", [position])[0] if estimate else GREY
        figure = with_margin(estimate, analysis) if estimate else "too few samples"
        said = plain(f"{name}: {figure}")
        hover = {"text": said, "hoverinfo": "text"}
        filled = line(name, x, y, "white", fill="toself", fillcolor=colour, **hover)
        traces.append(filled if parts.attribute else dots(name, x, y, colour, size=9, **hover))
        centre = {"x": _middle(x), "y": _middle(y)}
        look = {
            "bgcolor": "rgba(255,255,255,0.8)",
            "font": {"color": "#22262b"},
            "showarrow": False,
        }
        notes.append(centre | look | {"text": plain(_short(name))})
    bar = {"title": {"text": plain(what), "side": "right"}, "thickness": 10, "outlinewidth": 0}
    scale = {"color": [low], "cmin": low, "cmax": high, "colorscale": "Viridis", "colorbar": bar}
    anchor = [notes[0]["x"]], [notes[0]["y"]]
    traces.append(
        dots("Scale", *anchor, GREY, hoverinfo="skip") | {"marker": scale | {"size": 0.01}}
    )
    in_degrees = abs(notes[0]["x"]) <= 360 and abs(notes[0]["y"]) <= 85
    stretch = 1 / np.cos(np.radians(notes[0]["y"])) if in_degrees else 1
    layout = {
        "xaxis": axis("Longitude, °" if in_degrees else "Easting", showgrid=False),
        "yaxis": axis(
            "Latitude, °" if in_degrees else "Northing",
            showgrid=False,
            scaleanchor="x",
            scaleratio=stretch,
        ),
        "annotations": notes if len(notes) <= _MOST_LABELS else [],
        "showlegend": False,
        "dragmode": "zoom",
        "height": 360,
    }
    caption = "Grey has too few samples for an estimate." * (len(means) < len(parts.estimates))
    yield Chart(f"Each {parts.by} on the map", traces, layout, caption)


def _short(name: str) -> str:
    return name if len(name) <= 20 else f"{name[:19]}…"


def _middle(values: Floats) -> float:
    return float(np.nanmin(values) + np.nanmax(values)) / 2


def _outlines(analysis: Analysis, parts: Parts) -> dict[str, tuple[Floats, Floats]]:
    from mrvcore.charts.places import zone_outlines  # the map libraries are slow to import

    assert analysis.maps and analysis.maps.boundary
    outlines = zone_outlines(analysis.maps.boundary, parts.attribute)
    named = zip(respelled(outlines, parts.estimates), outlines.values(), strict=True)
    return {name: outline for name, outline in named if name in parts.estimates}


def _points(analysis: Analysis, parts: Parts) -> dict[str, tuple[Floats, Floats]]:
    sample = analysis.project[0].sample
    spots = places(sample.table, analysis.request.geography)
    if spots is None or sample.parts is None:
        return {}
    spots = spots[spots.index.isin(sample.values.index)]
    labels = np.array(respelled(sample.parts[spots.index], parts.estimates))
    return {
        str(name): (own.EW.to_numpy(), own.NS.to_numpy()) for name, own in spots.groupby(labels)
    }
