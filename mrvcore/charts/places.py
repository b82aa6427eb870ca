"""Points on a raster within a boundary, drawn without any tile server."""

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from mrvcore.analysis.result import Analysis
from mrvcore.charts.chart import LOOKS, RED, Chart, Spec, axis, dots, line, plain
from mrvcore.charts.estimates import MOST_POINTS
from mrvcore.inputs.boundary import Boundary
from mrvcore.inputs.coordinates import LONLAT, reprojected

_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "star", "cross", "triangle-down")


def sample_map(analysis: Analysis) -> Chart:
    """The points used and left out, over the first raster."""
    maps = analysis.maps
    assert maps
    overlay = _outline(maps.boundary, maps.attribute, maps.crs) if maps.boundary else []
    for part, symbol in zip(analysis.project, _SYMBOLS, strict=False):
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
    return Chart("The points on the map", overlay, _layout(maps.crs, overlay), caption)


def drawn_points_map(boundary: Boundary, attribute: str | None, points: pd.DataFrame) -> Chart:
    traces = _outline(boundary, attribute, LONLAT)
    colours = [colour for colour, _ in LOOKS.values()][::-1]
    shown = points.iloc[:: max(len(points) // MOST_POINTS, 1)]
    for k, (name, own) in enumerate(
        shown.groupby("stratum", sort=False) if attribute else [("Points", shown)]
    ):
        look = colours[(k + 2) % len(colours)], _SYMBOLS[k % len(_SYMBOLS)]
        traces.append(
            dots(name, own.lon.to_numpy(), own.lat.to_numpy(), *look, text=own.point.tolist())
        )
    return Chart("The points", traces, _layout(LONLAT, traces) | {"height": 420})


def _outline(boundary: Boundary, attribute: str | None, crs: CRS) -> list[Spec]:
    west, south, east, north = boundary.shape.bounds
    zones = shapely.simplify(
        list(boundary.zones(attribute).values()), max(east - west, north - south) / 2000
    )
    rings = shapely.get_rings(shapely.get_parts([reprojected(z, boundary.crs, crs) for z in zones]))
    x, y = np.vstack([part for ring in rings for part in (ring.coords, [[np.nan] * 2])]).T
    return [line("Boundary", x, y, "#e8369a", hoverinfo="skip")]


def _layout(crs: CRS, traces: list[Spec]) -> Spec:
    names, stretch = ("Easting", "Northing"), 1.0
    if crs.is_geographic:
        latitude = np.clip(np.nanmedian(traces[0]["y"]), -85, 85)
        names, stretch = ("Longitude, °", "Latitude, °"), 1 / np.cos(np.radians(latitude))
    return {
        "xaxis": axis(names[0], showgrid=False),
        "yaxis": axis(names[1], showgrid=False, scaleanchor="x", scaleratio=stretch),
        "dragmode": "zoom",
        "height": 360,
    }
