"""What the rasters and the boundary say: about the project area, and about each point."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from mrvcore.analysis.request import Request
from mrvcore.arrays import Floats, Mask
from mrvcore.errors import InputError
from mrvcore.inputs.maps import coordinates
from mrvcore.inputs.maps.boundary import Boundary, hectares, read_boundary
from mrvcore.inputs.maps.raster import Raster, open_raster
from mrvcore.inputs.maps.zonal import ZonalMeans, zonal_means
from mrvcore.inputs.tables.table import Table

# A point this close to the edge, in metres, is within what rounding and a GPS can tell.
_EDGE = 0.5


@dataclass(frozen=True, eq=False)
class Located:
    x: Floats  # in the maps' `crs`
    y: Floats
    values: pd.DataFrame  # a column for each raster
    zones: pd.Series  # the boundary's stratum
    reasons: pd.Series  # why a point is left out, or ""


@dataclass(frozen=True, eq=False)
class Maps:
    request: Request
    boundary: Boundary | None
    attribute: str | None  # of the boundary, if it marks the strata
    rasters: dict[str, ZonalMeans]
    crs: CRS  # for drawing: the first raster's, or else the boundary's

    @property
    def area(self) -> float:
        return self.boundary.area if self.boundary else next(iter(self.rasters.values())).valid_area

    @property
    def zone_areas(self) -> dict[str, float]:
        return hectares(self._flat_zones) if self.attribute else {}

    @cached_property
    def _flat_zones(self) -> dict[str, shapely.Geometry]:
        return self.boundary.flat_zones(self.attribute) if self.boundary else {}

    @property
    def warnings(self) -> list[str]:
        found = [*(self.boundary.warnings if self.boundary else ())]
        return found + [warning for raster in self.rasters.values() for warning in raster.warnings]

    def locate(self, table: Table) -> Located:
        request, rows = self.request, table.cells.index
        x, y = (table.numbers(name or "").to_numpy() for name in (request.x, request.y))
        crs = coordinates.parse_crs(request.crs or "EPSG:4326", "crs")
        reasons = pd.Series("", index=rows)
        with _opened(request) as rasters:
            self._require_near(table, x, y, crs, rasters)
            values = pd.DataFrame(index=rows)
            for name, raster in zip(self.rasters, rasters, strict=True):
                values[name] = raster.values_at(x, y, crs)
                reasons[values[name].isna()] = f"the point lies on no-data in {raster.name}"
                reasons[~raster.covers(x, y, crs)] = f"the point lies outside {raster.name}"
        zones = self._zones_at(x, y, crs)
        if self.boundary:
            reasons[pd.isna(zones)] = f"the point lies outside {self.boundary.name}"
        reasons[np.isnan(x + y)] = "a coordinate is missing"
        drawn = coordinates.transformed(x, y, crs, self.crs)
        return Located(*drawn, values, pd.Series(zones, index=rows, dtype="str"), reasons)

    def _zones_at(self, x: Floats, y: Floats, crs: CRS) -> Floats:
        labels = np.full(len(x), None, dtype=object)
        if boundary := self.boundary:
            flat = coordinates.transformed(x, y, crs, boundary.equal_area)
            zones = self._flat_zones
            for label, zone in zones.items():
                labels[shapely.intersects_xy(zone, *flat)] = label
            rest = np.flatnonzero(pd.isna(labels) & ~np.isnan(flat[0] + flat[1]))
            points = shapely.points(flat[0][rest], flat[1][rest])
            for label, zone in zones.items():
                labels[rest[shapely.dwithin(zone, points, _EDGE)]] = label
        return labels

    def _require_near(
        self, table: Table, x: Floats, y: Floats, crs: CRS, rasters: list[Raster]
    ) -> None:
        """Name the usual causes when the points miss the project altogether."""

        def hits(x: Floats, y: Floats, crs: CRS) -> Mask:
            if self.boundary:
                return np.asarray(pd.notna(self._zones_at(x, y, crs)))
            return rasters[0].covers(x, y, crs)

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
            if hits(x, y, self.crs).any():
                hint = f"They would fit {self.crs.name} ({self.crs.to_string()[:30]})."
            raise InputError(
                f"No point of {table.name} lies in the project area when coordinates such as "
                f"{x[0]:.8g}, {y[0]:.8g} are read as {crs.name}. {hint}",
                remedy="crs",
            )


@contextmanager
def _opened(request: Request) -> Iterator[list[Raster]]:
    with ExitStack() as stack:
        yield [stack.enter_context(open_raster(f, request.raster_crs)) for f in request.rasters]


def read_maps(request: Request) -> Maps:
    boundary = read_boundary(request.boundary, request.boundary_crs) if request.boundary else None
    attribute = boundary.attribute(request.stratum) if boundary and request.stratum else None

    def summarise() -> tuple[list[ZonalMeans], CRS]:
        with _opened(request) as rasters:
            others = [[other for other in rasters if other is not own] for own in rasters]
            pairs = zip(rasters, others, strict=True)
            return [zonal_means(*pair, boundary, attribute) for pair in pairs], rasters[0].crs

    if not request.rasters:
        assert boundary
        return Maps(request, boundary, attribute, {}, boundary.crs)
    key = (request.rasters[1:], request.raster_crs, boundary, attribute)
    summaries, crs = request.rasters[0].remember(key, summarise)
    names = [PurePath(file.name).name for file in request.rasters]
    names = [f"{name} ({i + 1})" if names.count(name) > 1 else name for i, name in enumerate(names)]
    return Maps(request, boundary, attribute, dict(zip(names, summaries, strict=True)), crs)
