"""Where the samples of an analysis lie."""

import numpy as np

from mrvcore.analysis.estimates.result import Analysis
from mrvcore.analysis.maps import Maps
from mrvcore.charts.chart import MOST_POINTS, RED, Chart, dots, plain
from mrvcore.charts.places import SYMBOLS, map_layout, outline
from mrvcore.inputs.maps.coordinates import nearest_turn


def sample_map(analysis: Analysis) -> Chart:
    """The points used and left out, over the first raster."""
    maps = analysis.maps
    assert maps
    overlay = outline(maps.boundary, maps.attribute, maps.crs) if maps.boundary else []
    for fitted, symbol in zip(analysis.project, SYMBOLS, strict=False):
        located, rows = fitted.sample.located, fitted.sample.table.cells.index
        if located is None:
            continue
        x, y = located.drawn
        if maps.crs.is_geographic:
            x = nearest_turn(x, overlay[0]["x"][0] if overlay else _middle(maps))
        used, role = rows.isin(fitted.sample.values.index), fitted.sample.role
        omitted = rows.isin([row for own in fitted.sample.omissions for row in own.rows]) & ~used
        name = f"Used ({role})" if len(analysis.project) > 1 else "Used"
        for label, chosen, look in (
            (name, used, ("#111111", symbol)),
            ("Left out", omitted, (RED, "x")),
        ):
            if len(at := np.flatnonzero(chosen)[:: max(chosen.sum() // MOST_POINTS, 1)]):
                text = [f"row {row}" for row in rows[at]]
                overlay.append(dots(label, x[at], y[at], *look, 8, text=text))
                overlay[-1]["marker"]["line"] = {"color": "white", "width": 1}
    caption = ""
    if preview := maps.preview:
        name = next(iter(maps.uses))
        picture = {"type": "heatmap", "name": plain(name), "x": preview.x, "y": preview.y}
        picture |= {"z": preview.values.astype(np.float32), "colorscale": "Viridis"}
        overlay.insert(0, picture | {"colorbar": {"thickness": 10, "outlinewidth": 0}})
        caption = f"The colours are {name}."
    return Chart("The points on the map", overlay, map_layout(maps.crs, overlay), caption)


def _middle(maps: Maps) -> float:
    return float(maps.preview.x.mean()) if maps.preview else 0
