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
_PIECES = 2**20
_MOST_DIVISIONS = 40


@dataclass(frozen=True, eq=False)
class Patch:
    """Some cells of one zone."""

    zone: str
    areas: Floats  # ha inside the zone
    values: Floats  # a row for each raster, with NaN for no data
    window: Window
    cells: Ints  # flat positions among the window's cells, or their pieces

    def where(self, is_kept: Mask) -> "Patch":
        areas = self.areas[is_kept]
        values = self.values[:, is_kept]
        return Patch(self.zone, areas, values, self.window, self.cells[is_kept])


class GriddedLand:
    """The zones on the finest raster's grid. Without a boundary, the first raster is the land.

    Attributes:
        grid: The finest raster.
        zones: The shape of each zone, in that raster's column and row numbers.
        extent: The window of that raster that holds them all.
        divisions: Into how many pieces each side of a cell is cut. It is 1 if all grids are alike.
    """

    def __init__(
        self, rasters: Sequence[Raster], boundary: Boundary | None, attribute: str | None
    ) -> None:
        self.rasters = rasters
        self.grid = min(rasters, key=_cell_area)
        land = boundary or rasters[0]
        zones = {"": rasters[0].footprint}
        if boundary:
            zones = boundary.zones(attribute)
        for raster in rasters:
            zones_in_cells = {
                name: in_cells(raster, zone, land.crs) for name, zone in zones.items()
            }
            extent = _window_around(raster, zones_in_cells)
            if extent is None:
                raise _no_overlap(raster, land)
            if raster is self.grid:
                self.zones = zones_in_cells
                self.extent = extent

        self.divisions = 1
        if not all(_same_grid(raster, self.grid) for raster in rasters):
            pieces_per_cell = _PIECES // (self.extent.width * self.extent.height)
            self.divisions = min(max(math.isqrt(pieces_per_cell), 1), _MOST_DIVISIONS)

    @cached_property
    def piece_area(self) -> float:
        """The area in ha of a typical cell, or of a piece of one."""
        return _cell_area(self.grid) / self.divisions**2

    def patches(self) -> Iterator[Patch]:
        """A patch for each zone in each strip of rows, from the top down."""
        coverages = {name: self._coverage(zone) for name, zone in self.zones.items() if zone.area}
        for window in self.grid.strips(self.extent):
            yield from self._patches_in(window, coverages)

    def _coverage(self, zone: shapely.Geometry) -> Coverage:
        """The share of each piece of the extent that lies in the zone."""
        corner = (self.extent.col_off, self.extent.row_off)
        in_pieces = shapely.transform(zone, lambda points: (points - corner) * self.divisions)
        shape = (self.extent.height * self.divisions, self.extent.width * self.divisions)
        return Coverage.of(in_pieces, shape)

    def _patches_in(self, window: Window, coverages: Mapping[str, Coverage]) -> Iterator[Patch]:
        top = (window.row_off - self.extent.row_off) * self.divisions
        bottom = top + window.height * self.divisions
        width = window.width * self.divisions
        values: list[Floats] = []
        for zone, coverage in coverages.items():
            rows, columns, shares = coverage.cells(top, bottom)
            if not len(shares):
                continue
            if not values:  # a strip without land is never read
                areas = _divided(self.grid.cell_areas(window), self.divisions) / self.divisions**2
                values = [self._values(raster, window) for raster in self.rasters]
            cells = (rows - top) * width + columns
            values_in_zone = np.stack([of_raster[cells] for of_raster in values])
            yield Patch(zone, areas[cells] * shares, values_in_zone, window, cells)

    def _values(self, raster: Raster, window: Window) -> Floats:
        """The raster's value at the centre of each piece, row by row."""
        if _same_grid(raster, self.grid):
            return _divided(raster.read(window), self.divisions)
        row_span, column_span = window.toranges()
        columns, rows = np.meshgrid(self._centres(*column_span), self._centres(*row_span))
        x, y = self.grid.place(columns.ravel(), rows.ravel())
        return raster.values_at(x, y, self.grid.crs)

    def _centres(self, start: int, stop: int) -> Floats:
        pieces = np.arange(start * self.divisions, stop * self.divisions)
        return np.asarray((pieces + 0.5) / self.divisions)


def _window_around(raster: Raster, zones: Mapping[str, shapely.Geometry]) -> Window | None:
    """The smallest window of the raster that holds the zones, or None if they lie beside it."""
    corners = shapely.get_coordinates(list(zones.values()))
    if not len(corners):
        return None
    size = (raster.dataset.width, raster.dataset.height)
    left, top = np.clip(np.floor(corners.min(axis=0)), 0, size).astype(int).tolist()
    right, bottom = np.clip(np.ceil(corners.max(axis=0)), 0, size).astype(int).tolist()
    if left < right and top < bottom:
        return Window(left, top, right - left, bottom - top)
    return None


def _no_overlap(raster: Raster, land: Boundary | Raster) -> InputError:
    message = (
        f"{raster.name} and {land.name} do not overlap. One of them has the wrong coordinate "
        "system, swapped coordinates, or shows another place."
    )
    if isinstance(land, Boundary):
        return InputError(message, remedy="boundary-crs")
    return InputError(message, remedy="raster-crs")


def in_cells(raster: Raster, zone: shapely.Geometry, crs: CRS) -> shapely.Geometry:
    """The zone in column and row numbers. Longitudes may run from 0 to 360, or meet at 180."""
    shape = coordinates.reprojected(zone, crs, raster.crs)
    if not np.isfinite(shapely.get_coordinates(shape)).all():
        return shapely.Polygon()
    if raster.crs.is_geographic:
        turns = [shapely.affinity.translate(shape, degrees) for degrees in (-360, 0, 360)]
        overlapping = [turn for turn in turns if turn.envelope.intersects(raster.footprint)]
        if not overlapping:
            return shapely.Polygon()
        shape = shapely.multipolygons(shapely.get_parts(overlapping))
    return shapely.affinity.affine_transform(shape, (~raster.transform).to_shapely())


def _divided(cells: Floats, divisions: int) -> Floats:
    """Each cell's value for each of its pieces, row by row."""
    if divisions > 1:
        cells = cells.repeat(divisions, axis=0).repeat(divisions, axis=1)
    return cells.ravel()


def _cell_area(raster: Raster) -> float:
    """The area in ha of the cell in the middle."""
    height, width = raster.dataset.shape
    return float(raster.cell_areas(Window(width // 2, height // 2, 1, 1))[0, 0])


def _same_grid(raster: Raster, other: Raster) -> bool:
    same_cells = raster.transform == other.transform and raster.dataset.shape == other.dataset.shape
    return bool(same_cells and raster.crs == other.crs)
