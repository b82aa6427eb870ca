"""Sorting a raster's cells into classes, and the exact area of each class in each zone."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import rasterio
import shapely
from numpy.typing import ArrayLike
from pyproj import CRS
from rasterio import features, windows
from rasterio.windows import Window

from mrvcore.arrays import Floats, Ints
from mrvcore.fieldwork.asking.options import MOST_CLASSES
from mrvcore.fieldwork.dividing.land import DividedLand
from mrvcore.fieldwork.dividing.rules import (
    BLOCK_CACHE,
    NO_VALUE,
    MapCut,
    StratificationRule,
    values_at,
)
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.maps import coordinates
from mrvcore.inputs.maps.datums import warnings_against_gps
from mrvcore.inputs.maps.patches import in_cells
from mrvcore.inputs.maps.raster import Raster, open_raster
from mrvcore.inputs.maps.raster_warnings import ValueTally
from mrvcore.sampling.coverage import Coverage
from mrvcore.sampling.polygons import polygons_of, valid

_ROUNDING = 1e-6  # of a zone's area


@dataclass(frozen=True, eq=False)
class ClassMap:
    """A code for each cell, as a compressed GeoTIFF on the grid of the first raster."""

    file: InputFile
    crs: CRS

    def codes_at(self, places: Floats, crs: CRS) -> Ints:
        with open_raster(self.file) as raster, rasterio.Env(GDAL_CACHEMAX=BLOCK_CACHE):
            codes = replace(raster, crs=self.crs).values_at(places[:, 0], places[:, 1], crs)
        return np.nan_to_num(codes, nan=NO_VALUE).astype(np.int64)

    def land_with(
        self, codes: tuple[int, ...], land: shapely.Geometry, plane: CRS
    ) -> shapely.Geometry:
        """The part of the land that has one of these codes. Land off the grid has no value."""
        if NO_VALUE not in codes:
            cells = self._cells(land, plane, lambda values: np.isin(values, codes))
            return polygons_of(land.intersection(cells))
        other_cells = self._cells(land, plane, lambda values: ~np.isin(values, codes))
        return polygons_of(land.difference(other_cells))

    def _cells(
        self, land: shapely.Geometry, plane: CRS, is_wanted: Callable[[Ints], ArrayLike]
    ) -> shapely.Geometry:
        """The wanted cells around the land, as polygons on its plane."""
        with open_raster(self.file) as opened:
            raster = replace(opened, crs=self.crs)
            left, top, right, bottom = in_cells(raster, land, plane).bounds
            height, width = raster.dataset.shape
            rows = np.clip([math.floor(top), math.ceil(bottom)], 0, height).tolist()
            columns = np.clip([math.floor(left), math.ceil(right)], 0, width).tolist()
            window = Window.from_slices(rows, columns)
            wanted = np.asarray(is_wanted(raster.dataset.read(1, window=window)), dtype=np.uint8)
            transform = windows.transform(window, raster.transform)
        if not wanted.any():
            return shapely.MultiPolygon()
        outlines = features.shapes(wanted, mask=wanted, transform=transform)
        cells = shapely.MultiPolygon([shapely.geometry.shape(outline) for outline, _ in outlines])
        return valid(coordinates.reprojected(cells, self.crs, plane))


@dataclass(frozen=True, eq=False)
class ClassifiedLand:
    rule: StratificationRule
    classes: ClassMap
    areas: Floats  # ha, as [zone, code]
    warnings: list[str]


def classify(
    rasters: list[Raster], rule: StratificationRule, land: DividedLand
) -> ClassifiedLand | None:
    """Apply the rule to every cell that touches the land. None if the rasters miss the land."""
    classifier = _StripClassifier(rasters, rule, land)
    extent = _extent(classifier.covers)
    if extent is None:
        return None
    classes = _write_class_map(classifier, extent)

    warnings = []
    for raster in rasters:
        warnings += raster.warnings
        warnings += warnings_against_gps(raster.system)
    for tally in classifier.tallies:
        warnings += tally.warnings()
    if not classifier.areas[:, NO_VALUE + 1 :].any():
        return None
    return ClassifiedLand(rule, classes, _filling_zones(classifier.areas, land), warnings)


class _StripClassifier:
    """It classifies the rasters strip by strip, and adds up each class's area as it goes."""

    def __init__(self, rasters: list[Raster], rule: StratificationRule, land: DividedLand) -> None:
        self.rasters = rasters
        self.rule = rule
        self.grid = rasters[0]
        self.covers = [
            Coverage.of(in_cells(self.grid, shape, land.plane), self.grid.dataset.shape)
            for shape in land.shapes
        ]
        self.areas = np.zeros((len(land.zones), MOST_CLASSES + 1))
        self.tallies: list[ValueTally] = []  # of each map's values, to notice a code for no data
        if isinstance(rule, MapCut):
            self.tallies = [ValueTally(raster) for raster in rasters]

    def codes_in(self, strip: Window) -> Ints:
        values = self._values_in(strip)
        cell_areas = self.grid.cell_areas(strip).ravel()
        codes = np.zeros(len(values), dtype=np.uint8)
        for zone, cover in enumerate(self.covers):
            rows, columns, shares = cover.cells(strip.row_off, strip.row_off + strip.height)
            cells = (rows - strip.row_off) * strip.width + columns - strip.col_off
            mapped = cells[~np.isnan(values[cells]).any(axis=1)]
            if len(mapped):
                codes[mapped] = self.rule(values[mapped])
            areas_inside = shares * cell_areas[cells]
            self.areas[zone] += np.bincount(codes[cells], areas_inside, MOST_CLASSES + 1)
            for column, tally in enumerate(self.tallies):
                tally.add(values[mapped, column], cell_areas[mapped])
        return np.asarray(codes.reshape(strip.height, strip.width))

    def _values_in(self, strip: Window) -> Floats:
        """A row for each cell of the first raster. One on another grid is read at its centre."""
        grids = {(raster.crs, raster.transform, raster.dataset.shape) for raster in self.rasters}
        if len(grids) == 1:
            return np.column_stack([raster.read(strip).ravel() for raster in self.rasters])
        row_span, column_span = strip.toranges()
        columns, rows = np.meshgrid(np.arange(*column_span) + 0.5, np.arange(*row_span) + 0.5)
        x, y = self.grid.place(columns.ravel(), rows.ravel())
        return values_at(self.rasters, x, y, self.grid.crs)


def _extent(covers: list[Coverage]) -> Window | None:
    """The smallest window that holds all covered cells, if there are any."""
    covers = [cover for cover in covers if len(cover.rows)]
    if not covers:
        return None
    top = min(cover.rows[0] for cover in covers)
    bottom = max(cover.rows[-1] for cover in covers) + 1
    left = min(cover.columns.min() for cover in covers)
    right = max((cover.columns + cover.lengths).max() for cover in covers)
    return Window(int(left), int(top), int(right - left), int(bottom - top))


def _write_class_map(classifier: _StripClassifier, extent: Window) -> ClassMap:
    grid = classifier.grid
    with rasterio.MemoryFile() as memory:
        with memory.open(
            driver="GTiff",
            nodata=NO_VALUE,
            compress="lzw",
            crs=grid.crs.to_wkt(),
            transform=windows.transform(extent, grid.transform),
            width=extent.width,
            height=extent.height,
            count=1,
            dtype="uint8",
        ) as tiff:
            for strip in grid.strips(extent):
                window = Window(0, strip.row_off - extent.row_off, strip.width, strip.height)
                tiff.write(classifier.codes_in(strip), 1, window=window)
        return ClassMap(InputFile("classes.tif", memory.read()), grid.crs)


def _filling_zones(areas: Floats, land: DividedLand) -> Floats:
    """The classes' areas, made to add up to each zone's.

    What a zone lacks lies off the raster, and has no value. Rounding is shared among its classes.
    """
    zone_areas = np.array([zone.area for zone in land.zones])
    off_raster = zone_areas - areas.sum(axis=1)
    areas = areas.copy()
    areas[:, NO_VALUE] += np.where(off_raster > _ROUNDING * zone_areas, off_raster, 0)
    return np.asarray(areas * (zone_areas / areas.sum(axis=1))[:, None])
