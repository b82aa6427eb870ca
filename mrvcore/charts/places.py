"""Points on a raster within a boundary, drawn without any tile server."""

import numpy as np
import shapely
from pyproj import CRS

from mrvcore.arrays import Floats
from mrvcore.charts.chart import Spec, axis, line
from mrvcore.inputs.maps.boundary import Boundary
from mrvcore.inputs.maps.coordinates import LONLAT, reprojected

SYMBOLS = ("circle", "square", "diamond", "triangle-up", "star", "cross", "triangle-down")


def zone_outlines(
    boundary: Boundary, attribute: str | None, crs: CRS = LONLAT
) -> dict[str, tuple[Floats, Floats]]:
    """Each zone's rings as x and y, with a NaN after each ring."""
    west, south, east, north = boundary.shape.bounds
    tolerance = max(east - west, north - south) / 2000
    gap = np.full((1, 2), np.nan)
    outlines = {}
    for label, zone in boundary.zones(attribute).items():
        simple = shapely.simplify(zone, tolerance)
        rings = shapely.get_rings(shapely.get_parts(reprojected(simple, boundary.crs, crs)))
        parts = []
        for ring in rings:
            parts += [ring.coords, gap]
        x, y = np.vstack(parts).T
        outlines[label] = x, y
    return outlines


def outline(boundary: Boundary, attribute: str | None, crs: CRS) -> list[Spec]:
    x, y = np.hstack(list(zone_outlines(boundary, attribute, crs).values()))
    return [line("Boundary", x, y, "#e8369a", hoverinfo="skip")]


def map_layout(crs: CRS, traces: list[Spec]) -> Spec:
    """Axes on which a metre to the north is as long as a metre to the east."""
    names = ("Easting", "Northing")
    stretch = 1.0
    if crs.is_geographic:
        latitude = np.clip(np.nanmedian(traces[0]["y"]), -85, 85)
        names = ("Longitude, °", "Latitude, °")
        stretch = 1 / np.cos(np.radians(latitude))
    return {
        "xaxis": axis(names[0], showgrid=False),
        "yaxis": axis(names[1], showgrid=False, scaleanchor="x", scaleratio=stretch),
        "dragmode": "zoom",
        "height": 360,
    }
