"""A pilot's coordinates: which system they are in, and the same places in true metres."""

import re

import numpy as np
import pandas as pd
from pyproj import CRS

from mrvcore.arrays import Floats
from mrvcore.errors import InputError
from mrvcore.inputs.maps import coordinates
from mrvcore.inputs.places import TablePlaces, table_places
from mrvcore.inputs.tables.headings import heading
from mrvcore.inputs.tables.quantities import stated_unit
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import listing, quoted

_LOCAL_GRID = ("metres", "meters", "m")
_LONGITUDE = re.compile(r"(point.)?lon(g|gitude)?|lng")
_LATITUDE = re.compile(r"lat(itude)?")
_SMALLEST_LAND = 3.0  # metres across; smaller numbers than this can only be degrees


def read_places(table: Table, x: str, y: str, crs: str | None) -> TablePlaces | None:
    """The points in their system, or None for plain metres on a grid that has no name."""
    if _is_named(table, x, _LATITUDE) or _is_named(table, y, _LONGITUDE):
        raise InputError(
            f"The coordinates {quoted([x, y])} in {table.name} look swapped. "
            "x is longitude or easting, and y is latitude or northing."
        )
    if crs and crs.strip().lower() in _LOCAL_GRID:
        return None
    if crs or _is_in_degrees(table, x, y):
        return table_places(table, x, y, crs)
    return None


def _is_named(table: Table, name: str, pattern: re.Pattern[str]) -> bool:
    return bool(pattern.fullmatch(heading(table.column(name)).bare))


def _is_in_degrees(table: Table, x: str, y: str) -> bool:
    """Degrees or metres, where the headings or the numbers leave no doubt."""
    unit = stated_unit(table, x)
    if unit and unit.kind == "length":
        return False
    has_angles = unit is not None and unit.kind == "angle"
    if has_angles or _is_named(table, x, _LONGITUDE):
        return True

    as_degrees = table_places(table, x, y, None)
    places = np.column_stack([as_degrees.x, as_degrees.y])
    known = places[np.isfinite(places).all(axis=1)]
    if not len(known) or not coordinates.looks_like_degrees(*known.T):
        return False
    if _is_tiny(known):
        return True
    raise InputError(
        f"The coordinates in {table.name} could be degrees, or metres on a small plot. "
        "Give EPSG:4326 for degrees, or the word metres.",
        remedy="crs",
    )


def _is_tiny(places: Floats) -> bool:
    """Judged on the middle half of the points, so that a stray one changes nothing."""
    low, high = np.quantile(places, [0.25, 0.75], axis=0)
    return bool(2 * np.max(high - low) < _SMALLEST_LAND)


def require_possible(table: Table, rows: pd.Index, places: Floats, crs: CRS | None) -> None:
    """Refuse coordinates that cannot be in this system."""
    x, y = places.T
    is_in_degrees = crs is not None and crs.is_geographic
    if not is_in_degrees and coordinates.looks_like_degrees(x, y) and _is_tiny(places):
        raise InputError(
            f"Coordinates such as {x[0]:.8g}, {y[0]:.8g} in {table.name} look like degrees: in "
            f"metres, the points would lie within {_SMALLEST_LAND:g} m. Give EPSG:4326.",
            remedy="crs",
        )
    if crs is None:
        return
    longitudes, latitudes = coordinates.transformed(x, y, crs, coordinates.LONLAT)
    is_on_earth = (np.abs(longitudes) <= 360) & (np.abs(latitudes) <= 90)
    if not is_on_earth.all():
        first = np.flatnonzero(~is_on_earth)[0]
        raise InputError(
            f"In row {listing(rows[~is_on_earth], most=5)} of {table.name}, coordinates such as "
            f"{x[first]:.8g}, {y[first]:.8g} cannot be in {crs.name}. Correct them, or give "
            "their coordinate system.",
            remedy="crs",
        )


def in_metres(places: Floats, crs: CRS | None) -> Floats:
    """East and north of the middle point, on a plane in which distances from it are true.

    Even a projected system is converted, since its metres can be far from true: Web Mercator's
    are 0.6 m long in Berlin.
    """
    middle = places[np.argmin(np.abs(places - np.median(places, axis=0)).sum(axis=1))]
    if crs is None:
        return np.asarray(places - middle)
    (longitude,), (latitude,) = coordinates.transformed(
        middle[:1], middle[1:], crs, coordinates.LONLAT
    )
    plane = CRS.from_dict({"proj": "aeqd", "lon_0": longitude, "lat_0": latitude, "datum": "WGS84"})
    return np.column_stack(coordinates.transformed(places[:, 0], places[:, 1], crs, plane))
