"""Where each point lies on the maps: its rasters' values, and its zone."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from pyproj import CRS

from mrvcore.analysis.preparation.maps import ProjectMaps, opened_bands
from mrvcore.arrays import Floats
from mrvcore.errors import InputError
from mrvcore.inputs.cells import respelled
from mrvcore.inputs.maps import coordinates
from mrvcore.inputs.maps.datums import datum_warnings
from mrvcore.inputs.maps.raster import Raster
from mrvcore.inputs.maps.zonal import class_label
from mrvcore.inputs.places import TablePlaces, table_places
from mrvcore.inputs.tables.proposals import propose
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import listing, quoted

_ROUNDING_METRES = 0.5  # by which rounding its coordinates can move a point
_STRAYING_METRES = 30  # by which a GPS and a crew can
_MOST_TRIED = 2000  # points that are tried with swapped axes, or in another system


@dataclass(frozen=True, eq=False)
class LocatedPoints:
    """The points of one table on the project's maps. Series are by row of that table."""

    maps: ProjectMaps
    x: Floats
    y: Floats
    crs: CRS
    values: pd.DataFrame  # for each band, a column of numbers or of classes' labels
    reasons: pd.Series  # why a point is left out, or ""
    warnings: list[str]

    @property
    def drawn(self) -> tuple[Floats, Floats]:
        """The coordinates in the system in which the maps are drawn."""
        return coordinates.transformed(self.x, self.y, self.crs, self.maps.crs)

    @property
    def strata(self) -> pd.Series | None:
        """Each point's stratum, if a raster or the boundary marks the strata."""
        for name, use in self.maps.uses.items():
            if use == "strata":
                return self.values[name]
        if self.maps.attribute:
            return self.zones(self.maps.attribute)
        return None

    def zones(self, attribute: str | None) -> pd.Series:
        """The value that a boundary attribute has at each point."""
        labels = _zones_at(self.maps, attribute, self.x, self.y, self.crs)
        return pd.Series(labels, self.reasons.index, dtype="str")

    def require_agreement(self, table: Table, labels: pd.Series, attribute: str) -> None:
        """Refuse labels that the boundary plainly contradicts.

        A few points may stray just over the edge of the zone that they were drawn in.
        """
        boundary = self.maps.boundary
        assert boundary
        shapes = self.maps.flat_zones(attribute)
        on_map = self.zones(attribute)
        labels = labels[labels.notna() & on_map.notna()]
        labels = pd.Series(respelled(labels, shapes), labels.index, dtype="str")
        wrong = labels[labels != on_map[labels.index]]

        if len(wrong) <= len(labels) / 4:
            x, y = coordinates.transformed(self.x, self.y, self.crs, boundary.equal_area)
            positions = on_map.index.get_indexer(wrong.index)
            points = shapely.points(x[positions], y[positions])
            stated_shapes = [shapes.get(label) for label in wrong]
            wrong = wrong[~shapely.dwithin(stated_shapes, points, _STRAYING_METRES)]
        if len(wrong):
            row = wrong.index[0]
            raise InputError(
                f"{quoted([attribute])} in {table.name} contradicts {boundary.name} in row "
                f"{listing(wrong.index, most=8)}: row {row} says {quoted([wrong[row]])}, and lies "
                f"in {quoted([on_map[row]])}. Correct the labels or coordinates, or delete the "
                "column to take them from the boundary."
            )


def locate(maps: ProjectMaps, table: Table) -> LocatedPoints | None:
    """None if the table has no coordinates, which only a boundary can do without."""
    columns = _coordinate_columns(maps, table)
    if columns is None:
        if maps.uses:
            raise InputError("A raster needs the columns of both coordinates, x and y.", remedy="x")
        return None
    places = table_places(table, *columns, maps.geography.crs)
    x = places.x
    y = places.y
    crs = places.crs

    rows = table.cells.index
    reasons = pd.Series("", index=rows)
    values = pd.DataFrame(index=rows)
    with opened_bands(maps.geography) as bands:
        first_raster = bands[0].raster if bands else None
        _require_near(maps, first_raster, table, x, y, crs)
        for name, (raster, use) in zip(maps.uses, bands, strict=True):
            cells = pd.Series(raster.values_at(x, y, crs), rows)
            reasons[cells.isna()] = f"the point lies on no-data in {raster.name}"
            reasons[~raster.covers(x, y, crs)] = f"the point lies outside {raster.name}"
            if use != "quantity":
                cells = cells.map(class_label, na_action="ignore")
            values[name] = cells
    if maps.boundary:
        is_outside = pd.isna(_zones_at(maps, maps.attribute, x, y, crs))
        reasons[is_outside] = f"the point lies outside {maps.boundary.name}"
    reasons[np.isnan(x + y)] = "a coordinate is missing"
    return LocatedPoints(maps, x, y, crs, values, reasons, _warnings(maps, places))


def _warnings(maps: ProjectMaps, places: TablePlaces) -> list[str]:
    """Without those that the maps give by themselves."""
    known = datum_warnings(maps.systems)
    shifts = datum_warnings([*places.systems, *maps.systems])
    return [*places.warnings, *(shift for shift in shifts if shift not in known)]


def _coordinate_columns(maps: ProjectMaps, table: Table) -> tuple[str, str] | None:
    """As the user named them, as a map file gives them, or, for a raster, by their headings."""
    if maps.geography.x and maps.geography.y:
        return maps.geography.x, maps.geography.y
    if table.position:
        return table.position[0], table.position[1]
    if not maps.uses:
        return None
    x = propose(table, "x")
    y = propose(table, "y")
    if x and y:
        return x, y
    return None


def _zones_at(
    maps: ProjectMaps, attribute: str | None, x: Floats, y: Floats, crs: CRS
) -> NDArray[np.object_]:
    """The label of the zone that each point lies in, or None outside the boundary."""
    assert maps.boundary
    shapes = maps.flat_zones(attribute)
    flat_x, flat_y = coordinates.transformed(x, y, crs, maps.boundary.equal_area)
    labels = np.full(len(x), None, dtype=object)
    for label, shape in shapes.items():
        labels[shapely.intersects_xy(shape, flat_x, flat_y)] = label

    outside = np.flatnonzero(pd.isna(labels) & ~np.isnan(flat_x + flat_y))
    points = shapely.points(flat_x[outside], flat_y[outside])
    for label, shape in shapes.items():
        labels[outside[shapely.dwithin(shape, points, _ROUNDING_METRES)]] = label
    return labels


def _require_near(
    maps: ProjectMaps, raster: Raster | None, table: Table, x: Floats, y: Floats, crs: CRS
) -> None:
    """Name the usual causes when the points miss the project altogether."""

    def count_inside(x: Floats, y: Floats, crs: CRS) -> int:
        if raster and not maps.boundary:
            return int(raster.covers(x, y, crs).sum())
        return int(pd.notna(_zones_at(maps, maps.attribute, x, y, crs)).sum())

    complete = np.flatnonzero(~np.isnan(x + y))
    if len(complete) == 0:
        raise InputError(f"No row of {table.name} has both coordinates.")
    tried = complete[:: max(len(complete) // _MOST_TRIED, 1)]
    x = x[tried]
    y = y[tried]

    inside = count_inside(x, y, crs)
    if count_inside(y, x, crs) > 2 * inside:
        raise InputError(
            f"The coordinates in {table.name} look swapped: the points meet the project only "
            "the other way round. x is longitude or easting, and y is latitude or northing."
        )
    if inside:
        return
    hint = "Give their coordinate system, and check that of the maps."
    if count_inside(x, y, maps.crs):
        hint = f"They would fit {maps.crs.name} ({maps.crs.to_string()[:30]})."
    raise InputError(
        f"No point of {table.name} lies in the project area when coordinates such as "
        f"{x[0]:.8g}, {y[0]:.8g} are read as {crs.name}. {hint}",
        remedy="crs",
    )
