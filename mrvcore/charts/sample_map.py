"""Where the samples of an analysis lie."""

import numpy as np

from mrvcore.analysis.estimates.result import Analysis
from mrvcore.analysis.preparation.maps import ProjectMaps
from mrvcore.analysis.preparation.samples import CheckedSample
from mrvcore.charts.chart import MOST_POINTS, RED, Chart, Spec, dots, plain
from mrvcore.charts.places import SYMBOLS, map_layout, outline
from mrvcore.inputs.maps.coordinates import nearest_turn

_USED_COLOUR = "#111111"


def sample_map(analysis: Analysis) -> Chart:
    """The points that were used and those that were left out, over the first raster."""
    maps = analysis.maps
    assert maps
    traces = []
    if maps.boundary:
        traces += outline(maps.boundary, maps.attribute, maps.crs)
    for fitted, symbol in zip(analysis.project, SYMBOLS, strict=False):
        name = "Used"
        if len(analysis.project) > 1:
            name = f"Used ({fitted.sample.role})"
        traces += _point_traces(fitted.sample, name, symbol, _central_longitude(maps, traces))

    caption = ""
    if maps.preview:
        raster_name = next(iter(maps.uses))
        picture = {
            "type": "heatmap",
            "name": plain(raster_name),
            "x": maps.preview.x,
            "y": maps.preview.y,
            "z": maps.preview.values.astype(np.float32),
            "colorscale": "Viridis",
            "colorbar": {"thickness": 10, "outlinewidth": 0},
        }
        traces.insert(0, picture)
        caption = f"The colours are {raster_name}."
    return Chart("The points on the map", traces, map_layout(maps.crs, traces), caption)


def _central_longitude(maps: ProjectMaps, traces: list[Spec]) -> float | None:
    """Points are drawn near it, so that the date line does not cut the map. None if projected."""
    if not maps.crs.is_geographic:
        return None
    if traces:
        return float(traces[0]["x"][0])
    if maps.preview:
        return float(maps.preview.x.mean())
    return 0.0


def _point_traces(
    sample: CheckedSample, name: str, symbol: str, longitude: float | None
) -> list[Spec]:
    if sample.located is None:
        return []
    x, y = sample.located.drawn
    if longitude is not None:
        x = nearest_turn(x, longitude)
    rows = sample.table.cells.index
    omitted_rows = [row for omission in sample.omissions for row in omission.rows]
    is_used = rows.isin(sample.values.index)
    is_left_out = rows.isin(omitted_rows) & ~is_used

    traces = []
    for label, is_shown, colour, marker in (
        (name, is_used, _USED_COLOUR, symbol),
        ("Left out", is_left_out, RED, "x"),
    ):
        if not is_shown.any():
            continue
        stride = max(is_shown.sum() // MOST_POINTS, 1)
        shown = np.flatnonzero(is_shown)[::stride]
        hover = [f"row {row}" for row in rows[shown]]
        trace = dots(label, x[shown], y[shown], colour, marker, 8, text=hover)
        trace["marker"]["line"] = {"color": "white", "width": 1}
        traces.append(trace)
    return traces
