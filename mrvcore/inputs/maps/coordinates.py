"""Coordinate systems, and areas on the ellipsoid. The order is always x, y: longitude first."""

import numpy as np
import pyproj
import shapely
from pyproj import CRS

from mrvcore.arrays import Floats
from mrvcore.errors import InputError

pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
LONLAT = CRS.from_epsg(4326)
HECTARE = 10_000


def parse_crs(text: str, remedy: str) -> CRS:
    """A code or a WKT. PROJ strings are refused, since they can name files."""
    text = text.strip()
    try:
        if "=" in text or "proj4" in text.lower() or "parameterfile" in text.lower():
            raise pyproj.exceptions.CRSError(text)
        crs = CRS.from_user_input(f"EPSG:{text}" if text.isdigit() else text)
        pyproj.Transformer.from_crs(crs, LONLAT)
        if crs.is_geographic or crs.is_projected:
            return crs
    except pyproj.exceptions.ProjError:
        pass
    message = f"{text[:60]!r} is not a map coordinate system. Give a code such as EPSG:32632."
    raise InputError(message, remedy=remedy)


def transformed(x: Floats, y: Floats, source: CRS, target: CRS) -> tuple[Floats, Floats]:
    """Points that the target cannot hold come back as NaN."""
    if source == target:
        return x, y
    moved = np.array(pyproj.Transformer.from_crs(source, target, always_xy=True).transform(x, y))
    moved[:, ~np.isfinite(moved).all(axis=0)] = np.nan
    return moved[0], moved[1]


def reprojected(shape: shapely.Geometry, source: CRS, target: CRS) -> shapely.Geometry:
    """The shape in another system, with long edges subdivided so that they bend as they should."""
    if source == target:
        return shape
    west, south, east, north = shape.bounds
    dense = shapely.segmentize(shape, max(east - west, north - south) / 200)
    return shapely.transform(
        dense, lambda xy: np.column_stack(transformed(xy[:, 0], xy[:, 1], source, target))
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
