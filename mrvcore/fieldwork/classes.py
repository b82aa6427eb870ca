"""Sorting a raster's cells into classes, and the exact area of each class in each zone."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import rasterio
from pyproj import CRS
from rasterio import windows
from rasterio.windows import Window

from mrvcore.analysis.request import RasterChoice
from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError
from mrvcore.fieldwork.land import Land
from mrvcore.fieldwork.request import MOST_CLASSES, Maps
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.maps.patches import in_cells
from mrvcore.inputs.maps.raster import Raster, open_bands, open_raster
from mrvcore.inputs.maps.suspicions import Tally
from mrvcore.sampling.coverage import Coverage
from mrvcore.sampling.draws import even_places
from mrvcore.sampling.strata import Clusters, Cuts
from mrvcore.wording import listing

UNMAPPED = "unmapped"  # the name of code 0: off a raster, or on no-data
_CACHE = 2**25  # bytes; each block is read once, and the classes need the memory
_PLACES = 200_000  # equal areas come out within about 0.1 % of the land


@dataclass(frozen=True, eq=False)
class MapCut:
    """Classes by a rule in the values of one or several maps."""

    rule: Cuts | Clusters
    maps: list[str]

    def __call__(self, values: Floats) -> Ints:
        return self.rule(values) + 1

    @property
    def names(self) -> dict[int, str]:
        digits = len(str(self.rule.count))
        return {code: f"map {code:0{digits}}" for code in range(1, self.rule.count + 1)}

    def meaning(self, code: int) -> str:
        if isinstance(self.rule, Clusters):
            centre = zip(self.maps, self.rule.centres[code - 1], strict=True)
            return "nearest to " + listing(f"{name} {value:.6g}" for name, value in centre)
        low, high = [None, *self.rule.cuts, None][code - 1 : code + 1]
        bounds = {"from": low, "below": high}.items()
        ends = [f"{word} {end:.15g}" for word, end in bounds if end is not None]
        return f"{self.maps[0]} {' to '.join(ends)}" if ends else ""


@dataclass(frozen=True, eq=False)
class ClassValues:
    """Each value of a raster is a class, and gets its code when it is first met."""

    raster: str
    codes: dict[int, int] = field(default_factory=dict)

    @property
    def maps(self) -> list[str]:
        return [self.raster]

    def __call__(self, values: Floats) -> Ints:
        levels, which = np.unique(values.ravel(), return_inverse=True)
        whole = len(levels) <= MOST_CLASSES and (levels == levels.round()).all()
        codes = [self.codes.setdefault(int(v), len(self.codes) + 1) for v in levels if whole]
        if not whole or len(self.codes) > MOST_CLASSES:
            raise InputError(
                f"{self.raster} is not a raster of classes, which holds up to {MOST_CLASSES} "
                "different whole numbers. Cut strata from it as a map.",
                remedy="map-strata",
            )
        return np.asarray(np.array(codes, dtype=np.int64)[which])

    @property
    def names(self) -> dict[int, str]:
        return {self.codes[value]: str(value) for value in sorted(self.codes)}

    def meaning(self, code: int) -> str:
        return f"{self.raster} is {self.names[code]}"


Sorter = MapCut | ClassValues


@dataclass(frozen=True, eq=False)
class ClassMap:
    """A code for each cell, as a compressed GeoTIFF on the grid of the first raster."""

    file: InputFile
    crs: CRS

    def codes_at(self, places: Floats, crs: CRS) -> Ints:
        with open_raster(self.file) as raster, rasterio.Env(GDAL_CACHEMAX=_CACHE):
            codes = replace(raster, crs=self.crs).values_at(places[:, 0], places[:, 1], crs)
        return np.nan_to_num(codes).astype(np.int64)


class Classified(NamedTuple):
    classes: ClassMap
    areas: Floats  # ha, as [zone, code]
    warnings: list[str]


@contextmanager
def opened(maps: Maps, choices: Sequence[RasterChoice]) -> Iterator[list[Raster]]:
    with ExitStack() as stack:
        bands = (open_bands(c.file, maps.raster_crs, c.bands, c.nodata) for c in choices)
        rasters = [raster for some in bands for raster in stack.enter_context(some)]
        with rasterio.Env(GDAL_CACHEMAX=_CACHE):
            yield rasters


def fit_sorter(maps: Maps, rasters: list[Raster], land: Land) -> Sorter:
    if not maps.map_strata:
        if len(rasters) > 1:
            raise InputError("Classes come from one band. Choose it.", remedy="band")
        return ClassValues(rasters[0].name)
    x, y = even_places(land.shapes, _PLACES).T
    values = _values_at(rasters, x, y, land.plane)
    values, names = values[~np.isnan(values).any(axis=1)], [raster.name for raster in rasters]
    if not len(values):
        raise no_overlap(rasters)
    if len(rasters) == 1 and maps.cut != "k-means":
        return MapCut(Cuts.at_equal_areas(values.ravel(), maps.map_strata).rounded(values), names)
    if maps.cut == "equal-areas":
        raise InputError("Equal areas are cut from one map. Several need k-means.", remedy="cut")
    clusters = Clusters.by_k_means(values, maps.map_strata, standardise=True)
    if len(rasters) > 1:
        return MapCut(clusters, names)
    centres = clusters.centres.ravel()
    return MapCut(Cuts((centres[1:] + centres[:-1]) / 2).rounded(values), names)


def no_overlap(rasters: list[Raster]) -> InputError:
    return InputError(
        f"No place in the boundary has a value in {listing(raster.name for raster in rasters)}. "
        "A file has the wrong coordinate system, or shows another place.",
        remedy="raster-crs",
    )


def classify(rasters: list[Raster], sorter: Sorter, land: Land) -> Classified | None:
    """None if the rasters miss the land."""
    grid = rasters[0]
    covers = [
        Coverage.of(in_cells(grid, shape, land.plane), grid.dataset.shape) for shape in land.shapes
    ]
    if (extent := _extent(covers)) is None:
        return None
    areas = np.zeros((len(covers), MOST_CLASSES + 1))
    tallies = [Tally(raster) for raster in rasters if isinstance(sorter, MapCut)]
    place = {"crs": grid.crs.to_wkt(), "transform": windows.transform(extent, grid.transform)}
    size = {"width": extent.width, "height": extent.height, "count": 1, "dtype": "uint8"}
    with rasterio.MemoryFile() as memory:
        with memory.open(driver="GTiff", nodata=0, compress="lzw", **place, **size) as tiff:
            for strip in grid.strips(extent):
                codes = _classify_strip(rasters, sorter, covers, strip, areas, tallies)
                top = strip.row_off - extent.row_off
                tiff.write(codes, 1, window=Window(0, top, strip.width, strip.height))
        classes = ClassMap(InputFile("classes.tif", memory.read()), grid.crs)
    warnings = [warning for raster in rasters for warning in raster.warnings]
    warnings += [warning for tally in tallies for warning in tally.warnings()]
    if not areas[:, 1:].any():
        return None
    # What is missing from a zone's own area lies off the raster, or is rounding.
    whole = np.array([zone.area for zone in land.zones])
    off_raster = whole - areas.sum(axis=1)
    areas[:, 0] += np.where(off_raster > 1e-6 * whole, off_raster, 0)
    return Classified(classes, areas * (whole / areas.sum(axis=1))[:, None], warnings)


def _classify_strip(
    rasters: list[Raster],
    sorter: Sorter,
    covers: list[Coverage],
    strip: Window,
    areas: Floats,
    tallies: list[Tally],
) -> Ints:
    """The codes of the cells that touch the land. They are added to the areas and the tallies."""
    values, cell_areas = _read(rasters, strip), rasters[0].cell_areas(strip).ravel()
    codes = np.zeros(len(values), dtype=np.uint8)
    for zone, cover in enumerate(covers):
        rows, columns, shares = cover.cells(strip.row_off, strip.row_off + strip.height)
        cells = (rows - strip.row_off) * strip.width + columns - strip.col_off
        if len(mapped := cells[~np.isnan(values[cells]).any(axis=1)]):
            codes[mapped] = sorter(values[mapped])
        areas[zone] += np.bincount(codes[cells], shares * cell_areas[cells], areas.shape[1])
        for tally, band in zip(tallies, values.T, strict=False):
            tally.add(band[mapped], cell_areas[mapped])
    return np.asarray(codes.reshape(strip.height, strip.width))


def _extent(covers: list[Coverage]) -> Window | None:
    if not (covers := [cover for cover in covers if len(cover.rows)]):
        return None
    top, bottom = min(c.rows[0] for c in covers), max(c.rows[-1] for c in covers) + 1
    left = min(cover.columns.min() for cover in covers)
    right = max((cover.columns + cover.lengths).max() for cover in covers)
    return Window(int(left), int(top), int(right - left), int(bottom - top))


def _read(rasters: list[Raster], window: Window) -> Floats:
    """A row for each cell of the first raster. One on another grid is read at its centre."""
    first = rasters[0]
    if len({(r.crs, r.transform, r.dataset.shape) for r in rasters}) == 1:
        return np.column_stack([raster.read(window).ravel() for raster in rasters])
    rows, columns = (np.arange(*span) + 0.5 for span in window.toranges())
    x, y = first.place(*(axis.ravel() for axis in np.meshgrid(columns, rows)))
    return _values_at(rasters, x, y, first.crs)


def _values_at(rasters: list[Raster], x: Floats, y: Floats, crs: CRS) -> Floats:
    return np.column_stack([raster.values_at(x, y, crs) for raster in rasters])
