"""The coordinates in a table's columns, and the system that they are in."""

from dataclasses import dataclass, replace

import numpy as np
from pyproj import CRS

from mrvcore.arrays import Floats
from mrvcore.inputs.maps import coordinates
from mrvcore.inputs.maps.datums import PlacedSystem
from mrvcore.inputs.tables.quantities import coordinate
from mrvcore.inputs.tables.table import Table


@dataclass(frozen=True, eq=False)
class TablePlaces:
    """One place for each row, with NaN where a coordinate is missing."""

    file_name: str
    x: Floats
    y: Floats
    crs: CRS
    stored_crs: CRS  # the file's own, where its points have been turned into degrees since
    warnings: tuple[str, ...] = ()

    @property
    def systems(self) -> list[PlacedSystem]:
        """The stored system at the first point, or nothing if no row has coordinates."""
        known = np.flatnonzero(np.isfinite(self.x + self.y))[:1]
        x, y = coordinates.transformed(self.x[known], self.y[known], self.crs, self.stored_crs)
        places = zip(x, y, strict=True)
        return [PlacedSystem(self.file_name, self.stored_crs, *place, "crs") for place in places]


def table_places(table: Table, x: str, y: str, stated_crs: str | None) -> TablePlaces:
    """Longitude and latitude, unless a system is stated or the file is a layer that has one."""
    position = table.position
    if position and position.stored_crs and (table.column(x), table.column(y)) == position[:2]:
        return _places_of_layer(table, x, y, position.stored_crs, stated_crs)
    crs = coordinates.parse_crs(stated_crs or "4326", "crs")
    east, north = _read(table, x, y, crs)
    return TablePlaces(table.name, east, north, crs, crs)


def _read(table: Table, x: str, y: str, crs: CRS) -> tuple[Floats, Floats]:
    metres_per_unit = None
    if not crs.is_geographic:
        metres_per_unit = crs.axis_info[0].unit_conversion_factor
    east = coordinate(table, x, "EW", metres_per_unit)
    north = coordinate(table, y, "NS", metres_per_unit)
    return east.to_numpy(), north.to_numpy()


def _places_of_layer(
    table: Table, x: str, y: str, stored_crs: str, stated_crs: str | None
) -> TablePlaces:
    """A stated system replaces the layer's, unless one is in degrees and the other is not.

    The stated one is then meant for another table, or only repeats that the columns are degrees.
    """
    stored = coordinates.parse_crs(stored_crs, "crs")
    stated = coordinates.parse_crs(stated_crs or stored_crs, "crs")
    longitudes, latitudes = _read(table, x, y, coordinates.LONLAT)
    as_stored = TablePlaces(table.name, longitudes, latitudes, coordinates.LONLAT, stored)
    if stated.equals(stored, ignore_axis_order=True):
        return as_stored
    if stated.is_geographic and not stored.is_geographic:
        return as_stored
    if stored.is_geographic and not stated.is_geographic:
        warning = f"{table.name} is in degrees, so {stated.name} was not applied to it."
        return replace(as_stored, warnings=(warning,))
    east, north = coordinates.transformed(longitudes, latitudes, coordinates.LONLAT, stored)
    warning = f"{table.name} says that it is in {stored.name}, but was read as {stated.name}."
    return TablePlaces(table.name, east, north, stated, stated, (warning,))
