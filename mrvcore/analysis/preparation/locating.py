"""Where each point lies on the maps: its rasters' values, and its zone."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from mrvcore.analysis.preparation.maps import Maps, opened_bands
from mrvcore.arrays import Floats, Mask
from mrvcore.errors import InputError
from mrvcore.inputs.cells import respelled
from mrvcore.inputs.maps import coordinates
from mrvcore.inputs.maps.raster import Raster
from mrvcore.inputs.maps.zonal import class_label
from mrvcore.inputs.tables.proposals import propose
from mrvcore.inputs.tables.quantities import coordinate
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import listing, quoted

# In metres: what rounding can move a point by, and what a GPS and a crew can.
_EDGE, _ASTRAY = 0.5, 30


@dataclass(frozen=True, eq=False)
class LocatedPoints:
    maps: Maps
    x: Floats
    y: Floats
    crs: CRS
    values: pd.DataFrame  # for each band, a column of numbers or of classes' labels
    reasons: pd.Series  # why a point is left out, or ""

    @property
    def drawn(self) -> tuple[Floats, Floats]:
        """In the maps' own system."""
        return coordinates.transformed(self.x, self.y, self.crs, self.maps.crs)

    @property
    def strata(self) -> pd.Series | None:
        if zoning := [name for name, use in self.maps.uses.items() if use == "strata"]:
            return self.values[zoning[0]]
        return self.zones(self.maps.attribute) if self.maps.attribute else None

    def zones(self, attribute: str | None) -> pd.Series:
        labels = _zones_at(self.maps, attribute, self.x, self.y, self.crs)
        return pd.Series(labels, self.reasons.index, dtype="str")

    def require_agreement(self, table: Table, labels: pd.Series, attribute: str) -> None:
        """Refuse labels that the boundary plainly contradicts."""
        assert self.maps.boundary
        zones, actual = self.maps.flat_zones(attribute), self.zones(attribute)
        labels = labels[labels.notna() & actual.notna()]
        labels = pd.Series(respelled(labels, zones), labels.index, dtype="str")
        wrong = labels[labels != actual[labels.index]]
        flat = coordinates.transformed(self.x, self.y, self.crs, self.maps.boundary.equal_area)
        points = shapely.points(np.column_stack(flat)[actual.index.get_indexer(wrong.index)])
        near = shapely.dwithin([zones.get(label) for label in wrong], points, _ASTRAY)
        far = wrong if len(wrong) > len(labels) / 4 else wrong[~near]
        if len(far):
            row = far.index[0]
            raise InputError(
                f"{quoted([attribute])} in {table.name} contradicts {self.maps.boundary.name} in "
                f"row {listing(far.index, most=8)}: row {row} says {quoted([far[row]])}, and lies "
                f"in {quoted([actual[row]])}. Correct the labels or coordinates, or delete the "
                "column to take them from the boundary."
            )


def locate(maps: Maps, table: Table) -> LocatedPoints | None:
    """None if the table has no coordinates, which only a boundary can do without."""
    geography, position, rows = maps.geography, table.position, table.cells.index
    columns = (geography.x, geography.y) if geography.x else position and position[:2]
    if not columns and maps.uses and all(named := [propose(table, axis) for axis in "xy"]):
        columns = named[0] or "", named[1]
    if not columns:
        if maps.uses:
            raise InputError("A raster needs the columns of both coordinates, x and y.", remedy="x")
        return None
    own_degrees = position and position.in_degrees and columns == position[:2]
    crs = coordinates.parse_crs("4326" if own_degrees else geography.crs or "4326", "crs")
    metres = None if crs.is_geographic else crs.axis_info[0].unit_conversion_factor
    x, y = (
        coordinate(table, name or "", compass, metres).to_numpy()
        for name, compass in zip(columns, ("EW", "NS"), strict=True)
    )
    reasons, values = pd.Series("", index=rows), pd.DataFrame(index=rows)
    with opened_bands(geography) as bands:
        _require_near(maps, table, x, y, crs, bands[0].raster if bands else None)
        for name, (raster, use) in zip(maps.uses, bands, strict=True):
            cells = pd.Series(raster.values_at(x, y, crs), rows)
            values[name] = cells if use == "quantity" else cells.map(class_label, "ignore")
            reasons[cells.isna()] = f"the point lies on no-data in {raster.name}"
            reasons[~raster.covers(x, y, crs)] = f"the point lies outside {raster.name}"
    if maps.boundary:
        outside = pd.isna(_zones_at(maps, maps.attribute, x, y, crs))
        reasons[outside] = f"the point lies outside {maps.boundary.name}"
    reasons[np.isnan(x + y)] = "a coordinate is missing"
    return LocatedPoints(maps, x, y, crs, values, reasons)


def _zones_at(maps: Maps, attribute: str | None, x: Floats, y: Floats, crs: CRS) -> Floats:
    assert maps.boundary
    labels, zones = np.full(len(x), None, dtype=object), maps.flat_zones(attribute)
    flat = coordinates.transformed(x, y, crs, maps.boundary.equal_area)
    for label, zone in zones.items():
        labels[shapely.intersects_xy(zone, *flat)] = label
    rest = np.flatnonzero(pd.isna(labels) & ~np.isnan(flat[0] + flat[1]))
    points = shapely.points(flat[0][rest], flat[1][rest])
    for label, zone in zones.items():
        labels[rest[shapely.dwithin(zone, points, _EDGE)]] = label
    return labels


def _require_near(
    maps: Maps, table: Table, x: Floats, y: Floats, crs: CRS, raster: Raster | None
) -> None:
    """Name the usual causes when the points miss the project altogether."""

    def hits(x: Floats, y: Floats, crs: CRS) -> Mask:
        if raster and not maps.boundary:
            return raster.covers(x, y, crs)
        return np.asarray(pd.notna(_zones_at(maps, maps.attribute, x, y, crs)))

    known = np.flatnonzero(~np.isnan(x + y))
    known = known[:: max(len(known) // 2000, 1)]
    x, y = x[known], y[known]
    if not len(known):
        raise InputError(f"No row of {table.name} has both coordinates.")
    inside = hits(x, y, crs).sum()
    if hits(y, x, crs).sum() > 2 * inside:
        raise InputError(
            f"The coordinates in {table.name} look swapped: the points meet the project only "
            "the other way round. x is longitude or easting, and y is latitude or northing."
        )
    if not inside:
        hint = "Give their coordinate system, and check that of the maps."
        if hits(x, y, maps.crs).any():
            hint = f"They would fit {maps.crs.name} ({maps.crs.to_string()[:30]})."
        raise InputError(
            f"No point of {table.name} lies in the project area when coordinates such as "
            f"{x[0]:.8g}, {y[0]:.8g} are read as {crs.name}. {hint}",
            remedy="crs",
        )


Located = LocatedPoints  # moved
