"""The project area as pieces of cells, each with its true area and every raster's value.

A point takes the value of the cell under it, so a cell counts for as much of it as lies inside.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
import shapely.affinity
from pyproj import CRS
from rasterio.windows import Window

from mrvcore.arrays import Floats, Ints, Mask
from mrvcore.errors import InputError
from mrvcore.inputs.maps import coordinates
from mrvcore.inputs.maps.boundary import Boundary
from mrvcore.inputs.maps.raster import Raster
from mrvcore.sampling.coverage import Coverage

# Where grids differ, the finest one's cells are divided until there are about this many.
_PIECES, _MOST_DIVISIONS = 2**20, 40


@dataclass(frozen=True, eq=False)
class Patch:
    """Some cells of one zone."""

    zone: str
    areas: Floats  # ha inside the zone
    values: Floats  # a row for each raster, with NaN for no data
    window: Window
    cells: Ints  # flat positions among the window's cells, or their pieces

    def where(self, chosen: Mask) -> "Patch":
        kept = self.areas[chosen], self.values[:, chosen]
        return Patch(self.zone, *kept, self.window, self.cells[chosen])


class Land:
    """The zones on the finest raster's grid. Without a boundary, the first raster is the land."""

    def __init__(
        self, rasters: Sequence[Raster], boundary: Boundary | None, attribute: str | None
    ) -> None:
        self.rasters, self.grid = rasters, min(rasters, key=_cell_size)
        zones, crs = {"": rasters[0].footprint}, rasters[0].crs
        if boundary:
            zones, crs = boundary.zones(attribute), boundary.crs
        # Each must overlap the land, and is named if it does not.
        laid = {raster: self._laid_over(raster, zones, crs, boundary) for raster in rasters}
        self.extent, self.zones = laid[self.grid]
        cells = self.extent.width * self.extent.height
        alike = all(_same_grid(raster, self.grid) for raster in rasters)
        self.divisions = 1 if alike else min(max(math.isqrt(_PIECES // cells), 1), _MOST_DIVISIONS)

    @cached_property
    def piece_area(self) -> float:
        """In ha, of a typical cell, or piece of one."""
        return _cell_size(self.grid) / self.divisions**2

    def _laid_over(
        self,
        raster: Raster,
        zones: Mapping[str, shapely.Geometry],
        crs: CRS,
        boundary: Boundary | None,
    ) -> tuple[Window, dict[str, shapely.Geometry]]:
        height, width = raster.dataset.shape
        placed = {label: in_cells(raster, zone, crs) for label, zone in zones.items()}
        corners = shapely.get_coordinates(list(placed.values()))
        if len(corners):
            left, top = np.clip(np.floor(corners.min(axis=0)), 0, (width, height)).astype(int)
            right, bottom = np.clip(np.ceil(corners.max(axis=0)), 0, (width, height)).astype(int)
            if left < right and top < bottom:
                return Window(int(left), int(top), int(right - left), int(bottom - top)), placed
        raise InputError(
            f"{raster.name} and {(boundary or self.rasters[0]).name} do not overlap. One of them "
            "has the wrong coordinate system, swapped coordinates, or shows another place.",
            remedy="boundary-crs" if boundary else "raster-crs",
        )

    def patches(self) -> Iterator[Patch]:
        k = self.divisions
        left, top = self.extent.col_off, self.extent.row_off
        shape = self.extent.height * k, self.extent.width * k
        coverages = {
            label: Coverage.of(shapely.transform(zone, lambda xy: (xy - (left, top)) * k), shape)
            for label, zone in self.zones.items()
            if zone.area
        }
        for window in self.grid.strips(self.extent):
            first, values = (window.row_off - top) * k, list[Floats]()
            for label, coverage in coverages.items():
                rows, columns, shares = coverage.cells(first, first + window.height * k)
                if not len(shares):
                    continue
                if not values:
                    areas = _divided(self.grid.cell_areas(window), k) / k**2
                    values = [self._values(raster, window) for raster in self.rasters]
                cells = (rows - first) * shape[1] + columns
                yield Patch(
                    label,
                    areas[cells] * shares,
                    np.stack([v[cells] for v in values]),
                    window,
                    cells,
                )

    def _values(self, raster: Raster, window: Window) -> Floats:
        k = self.divisions
        if _same_grid(raster, self.grid):
            return _divided(raster.read(window), k)
        rows, columns = ((np.arange(k * a, k * b) + 0.5) / k for a, b in window.toranges())
        x, y = self.grid.place(*(axis.ravel() for axis in np.meshgrid(columns, rows)))
        return raster.values_at(x, y, self.grid.crs)


def in_cells(raster: Raster, zone: shapely.Geometry, crs: CRS) -> shapely.Geometry:
    """The zone in column and row numbers. Longitudes may run from 0 to 360, or meet at 180."""
    shape = coordinates.reprojected(zone, crs, raster.crs)
    if not np.isfinite(shapely.get_coordinates(shape)).all():
        return shapely.Polygon()
    if raster.crs.is_geographic:
        turns = (shapely.affinity.translate(shape, turn) for turn in (-360, 0, 360))
        near = [turn for turn in turns if turn.envelope.intersects(raster.footprint)]
        shape = shapely.multipolygons(shapely.get_parts(near)) if near else shapely.Polygon()
    t = ~raster.transform
    return shapely.affinity.affine_transform(shape, [t.a, t.b, t.d, t.e, t.c, t.f])


def _divided(cells: Floats, k: int) -> Floats:
    return (cells.repeat(k, axis=0).repeat(k, axis=1) if k > 1 else cells).ravel()


def _cell_size(raster: Raster) -> float:
    height, width = raster.dataset.shape
    return float(raster.cell_areas(Window(width // 2, height // 2, 1, 1))[0, 0])


def _same_grid(raster: Raster, other: Raster) -> bool:
    grids = [(r.transform, r.dataset.shape, r.crs) for r in (raster, other)]
    return grids[0] == grids[1]
