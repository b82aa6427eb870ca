"""Where the samples of an analysis lie."""

import numpy as np

from mrvcore.analysis.result import Analysis
from mrvcore.charts.chart import MOST_POINTS, RED, Chart, dots, plain
from mrvcore.charts.places import SYMBOLS, map_layout, outline


def sample_map(analysis: Analysis) -> Chart:
    """The points used and left out, over the first raster."""
    maps = analysis.maps
    assert maps
    overlay = outline(maps.boundary, maps.attribute, maps.crs) if maps.boundary else []
    for part, symbol in zip(analysis.project, SYMBOLS, strict=False):
        located, rows = part.sample.located, part.sample.table.cells.index
        assert located
        used, role = rows.isin(part.sample.values.index), part.sample.role
        name = f"Used ({role})" if len(analysis.project) > 1 else "Used"
        for label, chosen, look in (
            (name, used, ("#111111", symbol)),
            ("Left out", ~used, (RED, "x")),
        ):
            if len(at := np.flatnonzero(chosen)[:: max(chosen.sum() // MOST_POINTS, 1)]):
                text = [f"row {row}" for row in rows[at]]
                overlay.append(dots(label, located.x[at], located.y[at], *look, 8, text=text))
                overlay[-1]["marker"]["line"] = {"color": "white", "width": 1}
    name, raster = next(iter(maps.rasters.items()), ("", None))
    if raster and (preview := raster.preview):
        picture = {"type": "heatmap", "name": plain(name), "x": preview.x, "y": preview.y}
        picture |= {"z": preview.values.astype(np.float32), "colorscale": "Viridis"}
        overlay.insert(0, picture | {"colorbar": {"thickness": 10, "outlinewidth": 0}})
    caption = f"The colours are {name}." if raster and raster.preview else ""
    return Chart("The points on the map", overlay, map_layout(maps.crs, overlay), caption)
