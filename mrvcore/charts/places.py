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
    outlines = {}
    for label, zone in boundary.zones(attribute).items():
        simple = shapely.simplify(zone, max(east - west, north - south) / 2000)
        rings = shapely.get_rings(shapely.get_parts(reprojected(simple, boundary.crs, crs)))
        x, y = np.vstack([part for ring in rings for part in (ring.coords, [[np.nan] * 2])]).T
        outlines[label] = x, y
    return outlines


def outline(boundary: Boundary, attribute: str | None, crs: CRS) -> list[Spec]:
    x, y = np.hstack(list(zone_outlines(boundary, attribute, crs).values()))
    return [line("Boundary", x, y, "#e8369a", hoverinfo="skip")]


def map_layout(crs: CRS, traces: list[Spec]) -> Spec:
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
