"""A band of a raster, read by windows so that memory does not grow with its size."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import PurePath

import numpy as np
import rasterio
import shapely
from pyproj import CRS
from rasterio.windows import Window

from mrvcore.arrays import Floats, Mask
from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.maps import coordinates
from mrvcore.inputs.maps.raster_files import (
    alpha_bands,
    band_names,
    chosen_bands,
    opened_dataset,
    position,
)
from mrvcore.inputs.maps.side_files import side_notes
from mrvcore.wording import listing

_WINDOW_CELLS = 2**18
# What software fills empty cells with, and no map of land means as a value.
_FILLS = np.array([-9999, -99999, -999999, -32768, -32767, 32767, 65535, -(2**31), 2**31 - 1])
_FILLS = np.r_[_FILLS, 1 - 2**31, 2**31, 2**32 - 1]
_HUGE = 1e19


@dataclass(eq=False)
class Raster:
    name: str
    dataset: rasterio.DatasetReader
    crs: CRS
    transform: rasterio.Affine
    band: int = 1
    scale: float = 1
    offset: float = 0
    nodata: tuple[float, ...] = ()  # besides the dataset's own
    masks: Sequence[tuple[rasterio.DatasetReader, int]] = ()  # bands that are 0 on no data
    trusted: bool = False  # the user has said which value, if any, stands for no data
    others: int = 0  # the bands that were passed over, when none was chosen
    undeclared: set[float] = field(default_factory=set)  # the fill values met so far

    @property
    def footprint(self) -> shapely.Geometry:
        height, width = self.dataset.shape
        corners = np.array([0.0, width, width, 0]), np.array([0.0, 0, height, height])
        return shapely.Polygon(np.column_stack(self.place(*corners)))

    @property
    def warnings(self) -> list[str]:
        warnings = []
        if self.undeclared:
            fills = listing(f"{fill:.10g}" for fill in sorted(self.undeclared))
            warnings.append(
                f"{self.name} holds {fills} without declaring it. It was read as no data."
            )
        if self.others:
            warnings.append(f"{self.name} has {self.others + 1} bands. The first was used.")
        return warnings

    def place(self, columns: Floats, rows: Floats) -> tuple[Floats, Floats]:
        t = self.transform
        return t.a * columns + t.b * rows + t.c, t.d * columns + t.e * rows + t.f

    def locate(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Fractional column and row numbers."""
        if self.crs.is_geographic:
            x = coordinates.nearest_turn(x, self.footprint.centroid.x)
        t = ~self.transform
        return t.a * x + t.b * y + t.c, t.d * x + t.e * y + t.f

    def read(self, window: Window) -> Floats:
        """After scale and offset, with NaN for no data."""
        try:
            values = self.dataset.read(self.band, window=window, out_dtype="float64")
            valid = self.dataset.read_masks(self.band, window=window) > 0
            for dataset, band in self.masks:
                valid &= dataset.read(band, window=window) > 0
        except rasterio.errors.RasterioError:
            raise InputError(f"{self.name} is damaged or cut short. Export it again.") from None
        for code in self.nodata:
            valid &= ~np.isclose(values, code, rtol=1e-7, atol=0)
        sizes = np.abs(values)
        filled = valid & (sizes >= 9999)
        large = values[filled]
        filled[filled] = (np.abs(large) >= _HUGE) | (np.isin(large, _FILLS) & (not self.trusted))
        self.undeclared.update(np.unique(values[filled])[:5].tolist())
        values[~valid | filled] = np.nan
        return np.asarray(values * self.scale + self.offset)

    def strips(self, extent: Window) -> Iterator[Window]:
        """Windows of whole rows that tile an extent."""
        step, end = max(_WINDOW_CELLS // extent.width, 1), extent.row_off + extent.height
        for top in range(extent.row_off, end, step):
            yield Window(extent.col_off, top, extent.width, min(step, end - top))

    def covers(self, x: Floats, y: Floats, crs: CRS) -> Mask:
        return self._inside(*self.locate(*coordinates.transformed(x, y, crs, self.crs)))

    def _inside(self, columns: Floats, rows: Floats) -> Mask:
        height, width = self.dataset.shape
        return np.asarray((columns >= 0) & (columns < width) & (rows >= 0) & (rows < height))

    def values_at(self, x: Floats, y: Floats, crs: CRS) -> Floats:
        """The value of the cell under each point; NaN off the raster or on no-data."""
        columns, rows = self.locate(*coordinates.transformed(x, y, crs, self.crs))
        values, points = np.full(len(x), np.nan), np.flatnonzero(self._inside(columns, rows))
        band = rows[points].astype(int) // max(_WINDOW_CELLS // self.dataset.width, 1)
        for number in np.unique(band):
            here = points[band == number]
            j, i = columns[here].astype(int), rows[here].astype(int)
            cells = self.read(Window(j.min(), i.min(), np.ptp(j) + 1, np.ptp(i) + 1))
            values[here] = cells[i - i.min(), j - j.min()]
        return values

    def cell_areas(self, window: Window) -> Floats:
        """Each cell's true area in ha: measured on a lattice, and interpolated between."""
        (rows, down), (columns, across) = map(_lattice, window.toranges())
        j, i = np.meshgrid(columns, rows)
        steps = np.array([[0.01, 0], [-0.01, 0], [0, 0.01], [0, -0.01]])[:, :, None, None]
        around = self.place(j + steps[:, 0], i + steps[:, 1])
        east, west, south, north = coordinates.geocentric(*around, self.crs)
        areas = np.linalg.norm(np.cross(east - west, south - north), axis=-1) / 0.02**2
        return np.asarray(down @ np.nan_to_num(areas / coordinates.HECTARE) @ across.T)


def _lattice(span: tuple[int, int]) -> tuple[Floats, Floats]:
    """Some positions among the cell centres, and the cubic weights that fill in the rest."""
    from scipy.interpolate import make_interp_spline

    centres = np.arange(*span, dtype=float) + 0.5
    if len(centres) <= 17:
        return centres, np.eye(len(centres))
    nodes = np.linspace(centres[0], centres[-1], 17)
    return nodes, make_interp_spline(nodes, np.eye(17))(centres)


@contextmanager
def open_bands(
    file: InputFile,
    crs: str | None = None,
    bands: Sequence[str] = (),
    nodata: float | str | None = None,
) -> Iterator[list[Raster]]:
    """
    Args:
        crs: Stands in for a coordinate system that is missing from the file, or wrong.
        bands: Names, numbers or "all"; the first band unless given.
        nodata: The stored number that marks empty cells, or "none" if every number is real.
    """
    with ExitStack() as stack:
        dataset, notes = stack.enter_context(opened_dataset(file)), side_notes(file)
        transform, system = position(file.name, dataset, notes, crs)
        titles = band_titles(file)
        masks = [(dataset, band) for band in dataset.indexes if band not in titles]
        if side := file.side_files.get(".msk"):
            masks.append((stack.enter_context(opened_dataset(side)), 1))
            if masks[-1][0].shape != dataset.shape:
                raise InputError(f"{side.name} is not the size of {file.name}. Mend or remove it.")

        def raster(band: int) -> Raster:
            codes = notes.numbers.get((band, "NoDataValue")), nodata
            named = f":{titles[band] or band}" if bands and len(titles) > 1 else ""
            return Raster(
                PurePath(file.name).name + named,
                dataset,
                system,
                transform,
                band,
                scale=notes.numbers.get((band, "Scale"), dataset.scales[band - 1]),
                offset=notes.numbers.get((band, "Offset"), dataset.offsets[band - 1]),
                nodata=tuple(code for code in codes if isinstance(code, float | int)),
                masks=masks,
                trusted=nodata == "none",
                others=0 if bands else len(titles) - 1,
            )

        yield [raster(band) for band in chosen_bands(file.name, titles, bands)]


@contextmanager
def open_raster(
    file: InputFile,
    crs: str | None = None,
    band: str | None = None,
    nodata: float | str | None = None,
) -> Iterator[Raster]:
    with open_bands(file, crs, [band] if band else [], nodata) as rasters:
        yield rasters[0]


def band_titles(file: InputFile) -> dict[int, str]:
    """By number, for each band that holds data; "" for one with no name."""

    def read() -> dict[int, str]:
        names = band_names(file, side_notes(file))
        with opened_dataset(file) as dataset:
            alphas = alpha_bands(dataset, names)
        return {band: name for band, name in names.items() if band not in alphas}

    return file.remember("bands", read)
