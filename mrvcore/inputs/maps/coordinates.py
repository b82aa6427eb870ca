"""Coordinate systems, and areas on the ellipsoid. The order is always x, y: longitude first."""

import re
from functools import lru_cache

import numpy as np
import pyproj
import shapely
from pyproj import CRS

from mrvcore.arrays import Floats
from mrvcore.errors import InputError

pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
LONLAT = CRS.from_epsg(4326)
HECTARE = 10_000
_NAMES_A_FILE = re.compile(r"(?i)(?:grids?|init|file|model)\s*=\s*(?!@null\b)|parameterfile|_grids")


def parse_crs(text: str, remedy: str) -> CRS:
    """A code or a WKT. PROJ strings are refused, since they can name files."""
    text = text.strip()
    try:
        if _NAMES_A_FILE.search(text) or ("=" in text and not re.match(r"[A-Z_]+ ?\[", text)):
            raise pyproj.exceptions.CRSError(text)
        crs = CRS.from_user_input(f"EPSG:{text}" if text.isdigit() else text)
        pyproj.Transformer.from_crs(crs, LONLAT)
        if crs.is_geographic or crs.is_projected:
            return crs
    except pyproj.exceptions.ProjError:
        pass
    message = f"{text[:60]!r} is not a map coordinate system. Give a code such as EPSG:32632."
    raise InputError(message, remedy=remedy)


@lru_cache(maxsize=32)
def _transformer(source: CRS, target: CRS) -> pyproj.Transformer:
    return pyproj.Transformer.from_crs(source, target, always_xy=True)


def transformed(x: Floats, y: Floats, source: CRS, target: CRS) -> tuple[Floats, Floats]:
    """Points that the target cannot hold come back as NaN."""
    if source == target:
        return x, y
    moved = np.array(_transformer(source, target).transform(x, y))
    moved[:, ~np.isfinite(moved).all(axis=0)] = np.nan
    return moved[0], moved[1]


def reprojected(shape: shapely.Geometry, source: CRS, target: CRS) -> shapely.Geometry:
    """The shape in another system, with long edges subdivided so that they bend as they should."""
    if source == target:
        return shape
    west, south, east, north = shape.bounds
    dense = shapely.segmentize(shape, max(east - west, north - south) / 200)
    moved = shapely.transform(
        dense, lambda xy: np.column_stack(transformed(xy[:, 0], xy[:, 1], source, target))
    )
    return unwrapped([moved])[0] if target.is_geographic else moved


def nearest_turn(longitudes: Floats, reference: float) -> Floats:
    """The same meridians, named within 180° of the reference: -179 is 181 beside 179."""
    return np.asarray(longitudes - 360 * np.round((longitudes - reference) / 360))


def unwrapped(shapes: list[shapely.Geometry]) -> list[shapely.Geometry]:
    """Land that straddles the seam of the longitudes, in one piece and not around the globe."""
    x = shapely.get_coordinates(shapes)[:, 0]
    if not (len(x) and np.ptp(x) > 180):
        return shapes
    reference = float(x.max() - 360 * (x.max() > 270))
    if not 0 < np.ptp(nearest_turn(x, reference)) <= 90:
        return shapes
    return list(
        shapely.transform(
            shapes, lambda xy: np.column_stack([nearest_turn(xy[:, 0], reference), xy[:, 1]])
        )
    )


def equal_area_crs(shape: shapely.Geometry, crs: CRS) -> CRS:
    """Lambert's azimuthal projection about the shape, in which areas are true."""
    inside = shape.representative_point()
    (lon,), (lat,) = transformed(np.array([inside.x]), np.array([inside.y]), crs, LONLAT)
    return CRS.from_dict({"proj": "laea", "lon_0": lon, "lat_0": lat, "datum": "WGS84"})


def looks_like_degrees(x: Floats, y: Floats) -> bool:
    return bool(np.all((np.abs(x) <= 360) & (np.abs(y) <= 90)))


def fit_system(x: Floats, y: Floats, crs: CRS, *, tiny: bool) -> bool:
    """Whether the coordinates can be in this system. `tiny` land would be a speck in metres."""
    if np.isnan(transformed(x, y, crs, LONLAT)[0]).any():
        return False
    degrees = looks_like_degrees(x, y)
    return degrees if crs.is_geographic else not (degrees and tiny)


def geocentric(x: Floats, y: Floats, crs: CRS) -> Floats:
    """Positions in metres from the Earth's centre, stacked on the last axis."""
    lon, lat = np.radians(transformed(x, y, crs, LONLAT))
    earth = pyproj.Geod(ellps="WGS84")
    radius = earth.a / np.sqrt(1 - earth.es * np.sin(lat) ** 2)
    directions = np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), (1 - earth.es) * np.sin(lat)
    return np.stack([radius * part for part in directions], axis=-1)
