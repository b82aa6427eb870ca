"""Coordinate systems, and areas on the ellipsoid. The order is always x, y: longitude first."""

import re
from contextlib import suppress
from functools import cached_property

import numpy as np
import pyproj
import shapely
from pyproj import CRS

from mrvcore.arrays import Floats
from mrvcore.caching import Cache
from mrvcore.errors import InputError

pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
LONLAT = CRS.from_epsg(4326)
HECTARE = 10_000  # m²
_SPECK = 1e-12  # of the area of a shape's bounds: a square millimetre in a square kilometre
_NAMES_A_FILE = re.compile(r"(?i)(?:grids?|init|file|model)\s*=\s*(?!@null\b)|parameterfile|_grids")


class CoordinateSystem(CRS):
    """A system that keeps its transformers, which are slow to make.

    They may tell where a visitor's land is, so they must go when the system does.
    """

    @cached_property
    def transformers(self) -> Cache:
        return Cache(size=8)


def parse_crs(text: str, remedy: str) -> CRS:
    """A code or a WKT. PROJ strings are refused, since they can name files."""
    text = text.strip()
    is_proj_string = "=" in text and not re.match(r"[A-Z_]+ ?\[", text)
    if not (is_proj_string or _NAMES_A_FILE.search(text)):
        with suppress(pyproj.exceptions.ProjError):
            crs = CoordinateSystem(f"EPSG:{text}" if text.isdigit() else text)
            transformer(crs, LONLAT)  # fails for a system that is not on Earth
            if crs.is_geographic or crs.is_projected:
                return crs
    message = f"{text[:60]!r} is not a map coordinate system. Give a code such as EPSG:32632."
    raise InputError(message, remedy=remedy)


def transformer(source: CRS, target: CRS) -> pyproj.Transformer:
    def create() -> pyproj.Transformer:
        return pyproj.Transformer.from_crs(source, target, always_xy=True)

    for crs in (source, target):
        if isinstance(crs, CoordinateSystem):
            return crs.transformers.get((source.srs, target.srs), create)
    return create()


def transformed(x: Floats, y: Floats, source: CRS, target: CRS) -> tuple[Floats, Floats]:
    """The points in another system. Those that the target cannot hold come back as NaN."""
    if source == target:
        return x, y
    points = np.array(transformer(source, target).transform(x, y))
    is_lost = ~np.isfinite(points).all(axis=0)
    points[:, is_lost] = np.nan
    return points[0], points[1]


def reprojected(shape: shapely.Geometry, source: CRS, target: CRS) -> shapely.Geometry:
    """The shape in another system, with long edges subdivided so that they bend as they should."""
    if source == target:
        return shape

    def move(corners: Floats) -> Floats:
        return np.column_stack(transformed(corners[:, 0], corners[:, 1], source, target))

    west, south, east, north = shape.bounds
    longest_edge = max(east - west, north - south) / 200
    moved = shapely.transform(shapely.segmentize(shape, longest_edge), move)
    filled = _without_specks(shape, _SPECK * (east - west) * (north - south))
    # A speck that does no harm stays, since the points of a seed depend on the outline.
    if filled is not shape and not _is_intact(moved, filled):
        moved = shapely.transform(shapely.segmentize(filled, longest_edge), move)
    if target.is_geographic:
        return unwrapped([moved])[0]
    return moved


def _is_intact(moved: shapely.Geometry, original: shapely.Geometry) -> bool:
    """Whether a shape is still valid, with about as many corners as it had or more."""
    has_its_corners = shapely.get_num_coordinates(moved) >= shapely.get_num_coordinates(original)
    return bool(moved.is_valid and has_its_corners)


def _without_specks(shape: shapely.Geometry, least_area: float) -> shapely.Geometry:
    """Fill the tiny holes that are left where two fields almost meet.

    In another system such a hole can collapse, and GEOS may then return the hole for the land.
    """
    if shape.geom_type == "Polygon":
        holes = [ring for ring in shape.interiors if shapely.Polygon(ring).area >= least_area]
        if len(holes) == len(shape.interiors):
            return shape
        return shapely.Polygon(shape.exterior, holes)
    if shape.geom_type not in ("MultiPolygon", "GeometryCollection"):
        return shape
    parts = shapely.get_parts(shape)
    may_have_holes = shapely.get_num_interior_rings(parts) > 0
    may_have_holes |= shapely.get_num_geometries(parts) > 1
    if not may_have_holes.any():
        return shape
    for index in np.flatnonzero(may_have_holes):
        parts[index] = _without_specks(parts[index], least_area)
    return type(shape)(list(parts))


def nearest_turn(longitudes: Floats, reference: float) -> Floats:
    """The same meridians, named within 180° of the reference: -179 is 181 beside 179."""
    return np.asarray(longitudes - 360 * np.round((longitudes - reference) / 360))


def unwrapped(shapes: list[shapely.Geometry]) -> list[shapely.Geometry]:
    """Land that straddles the seam of the longitudes, in one piece and not around the globe."""
    longitudes = shapely.get_coordinates(shapes)[:, 0]
    if not (len(longitudes) and np.ptp(longitudes) > 180):
        return shapes
    reference = float(longitudes.max())
    if reference > 270:  # the longitudes run from 0 to 360
        reference -= 360
    is_compact = 0 < np.ptp(nearest_turn(longitudes, reference)) <= 90
    if not is_compact:
        return shapes

    def unwrap(corners: Floats) -> Floats:
        return np.column_stack([nearest_turn(corners[:, 0], reference), corners[:, 1]])

    return list(shapely.transform(shapes, unwrap))


def equal_area_crs(shape: shapely.Geometry, crs: CRS) -> CRS:
    """Lambert's azimuthal projection about the shape, in which areas are true."""
    inside = shape.representative_point()
    (lon,), (lat,) = transformed(np.array([inside.x]), np.array([inside.y]), crs, LONLAT)
    return CoordinateSystem({"proj": "laea", "lon_0": lon, "lat_0": lat, "datum": "WGS84"})


def looks_like_degrees(x: Floats, y: Floats) -> bool:
    return bool(np.all((np.abs(x) <= 360) & (np.abs(y) <= 90)))


def fit_system(x: Floats, y: Floats, crs: CRS, *, tiny: bool) -> bool:
    """Whether the coordinates can be in this system. `tiny` land would be a speck in metres."""
    if np.isnan(transformed(x, y, crs, LONLAT)[0]).any():
        return False
    if crs.is_geographic:
        return looks_like_degrees(x, y)
    return not (tiny and looks_like_degrees(x, y))


def geocentric(x: Floats, y: Floats, crs: CRS) -> Floats:
    """Positions in metres from the Earth's centre, stacked on the last axis.

    On an ellipsoid with semi-major axis a and eccentricity e, with N = a / √(1 − e² sin² lat):
    X = N cos lat cos lon, Y = N cos lat sin lon, and Z = N (1 − e²) sin lat.
    """
    lon, lat = np.radians(transformed(x, y, crs, LONLAT))
    earth = pyproj.Geod(ellps="WGS84")
    normal_radius = earth.a / np.sqrt(1 - earth.es * np.sin(lat) ** 2)
    directions = [
        np.cos(lat) * np.cos(lon),
        np.cos(lat) * np.sin(lon),
        (1 - earth.es) * np.sin(lat),
    ]
    return np.stack([normal_radius * direction for direction in directions], axis=-1)
