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

from mrvcore.arrays import Floats, Ints, Mask
from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.formats import raster_driver
from mrvcore.inputs.maps import coordinates
from mrvcore.inputs.maps.datums import PlacedSystem
from mrvcore.inputs.maps.raster_files.bands import band_titles, chosen_bands
from mrvcore.inputs.maps.raster_files.georeference import georeference
from mrvcore.inputs.maps.raster_files.netcdf import BandInDataset, opened_netcdf_bands
from mrvcore.inputs.maps.raster_files.opening import opened_dataset
from mrvcore.inputs.maps.raster_files.side_files import SideNotes, side_notes
from mrvcore.wording import listing

_WINDOW_CELLS = 2**18
# What software fills empty cells with, and no map of land means as a value.
_FILLS = [-9999, -99999, -999999, -32768, -32767, 32767, 65535]
_FILLS += [-(2**31), 1 - 2**31, 2**31 - 1, 2**31, 2**32 - 1]
_SMALLEST_FILL = 9999
_HUGE = 1e19
_LATTICE_NODES = 17

MaskBand = tuple[rasterio.DatasetReader, int]  # a band that is 0 where there is no data


@dataclass(eq=False)
class Raster:
    """One band of an open file."""

    name: str
    dataset: rasterio.DatasetReader
    crs: CRS
    transform: rasterio.Affine
    band: int = 1
    scale: float = 1
    offset: float = 0
    nodata: tuple[float, ...] = ()  # besides the value that the dataset declares
    masks: Sequence[MaskBand] = ()
    has_no_fills: bool = False  # the user has said that every value is real
    unused_bands: int = 0  # that were passed over, when none was chosen
    undeclared_fills: set[float] = field(default_factory=set)  # that were met so far

    @property
    def footprint(self) -> shapely.Geometry:
        height, width = self.dataset.shape
        columns = np.array([0.0, width, width, 0])
        rows = np.array([0.0, 0, height, height])
        return shapely.Polygon(np.column_stack(self.place(columns, rows)))

    @property
    def system(self) -> PlacedSystem:
        centre = self.footprint.centroid
        return PlacedSystem(self.name, self.crs, centre.x, centre.y, "raster-crs")

    @property
    def warnings(self) -> list[str]:
        warnings = []
        if self.undeclared_fills:
            fills = listing(f"{fill:.10g}" for fill in sorted(self.undeclared_fills))
            warnings.append(
                f"{self.name} holds {fills} without declaring it. It was read as no data."
            )
        if self.unused_bands:
            warnings.append(f"{self.name} has {self.unused_bands + 1} bands. The first was used.")
        return warnings

    def place(self, columns: Floats, rows: Floats) -> tuple[Floats, Floats]:
        """The x and y of fractional column and row numbers."""
        return _apply(self.transform, columns, rows)

    def locate(self, x: Floats, y: Floats, crs: CRS) -> tuple[Floats, Floats]:
        """The fractional column and row numbers of points in any system."""
        x, y = coordinates.transformed(x, y, crs, self.crs)
        if self.crs.is_geographic:
            x = coordinates.nearest_turn(x, self.footprint.centroid.x)
        return _apply(~self.transform, x, y)

    def read(self, window: Window) -> Floats:
        """The values after scale and offset, with NaN for no data."""
        try:
            values = self.dataset.read(self.band, window=window, out_dtype="float64")
            is_valid = self.dataset.read_masks(self.band, window=window) > 0
            for dataset, band in self.masks:
                is_valid &= dataset.read(band, window=window) > 0
        except rasterio.errors.RasterioError:
            raise InputError(f"{self.name} is damaged or cut short. Export it again.") from None
        for code in self.nodata:
            is_valid &= ~np.isclose(values, code, rtol=1e-7, atol=0)
        values[~is_valid] = np.nan
        self._blank_fills(values)
        return np.asarray(values * self.scale + self.offset)

    def _blank_fills(self, values: Floats) -> None:
        """Turn fill values that the file does not declare into NaN, in place, and note them."""
        is_large = np.abs(values) >= _SMALLEST_FILL
        large = values[is_large]
        is_fill = np.abs(large) >= _HUGE
        if not self.has_no_fills:
            is_fill |= np.isin(large, _FILLS)
        self.undeclared_fills.update(np.unique(large[is_fill])[:5].tolist())
        values[is_large] = np.where(is_fill, np.nan, large)

    def strips(self, extent: Window) -> Iterator[Window]:
        """Windows of whole rows that tile an extent."""
        height = _strip_height(extent.width)
        bottom = extent.row_off + extent.height
        for top in range(extent.row_off, bottom, height):
            yield Window(extent.col_off, top, extent.width, min(height, bottom - top))

    def covers(self, x: Floats, y: Floats, crs: CRS) -> Mask:
        """Whether each point lies on the raster, be it on a value or on no data."""
        return self._contains(*self.locate(x, y, crs))

    def _contains(self, columns: Floats, rows: Floats) -> Mask:
        height, width = self.dataset.shape
        return np.asarray((columns >= 0) & (columns < width) & (rows >= 0) & (rows < height))

    def values_at(self, x: Floats, y: Floats, crs: CRS) -> Floats:
        """The value of the cell under each point; NaN off the raster or on no-data."""
        columns, rows = self.locate(x, y, crs)
        covered = np.flatnonzero(self._contains(columns, rows))
        strips = rows[covered].astype(int) // _strip_height(self.dataset.width)
        values = np.full(len(x), np.nan)
        for strip in np.unique(strips):
            points = covered[strips == strip]
            values[points] = self._read_cells(columns[points].astype(int), rows[points].astype(int))
        return values

    def _read_cells(self, columns: Ints, rows: Ints) -> Floats:
        left = columns.min()
        top = rows.min()
        block = self.read(Window(left, top, np.ptp(columns) + 1, np.ptp(rows) + 1))
        return np.asarray(block[rows - top, columns - left])

    def cell_areas(self, window: Window) -> Floats:
        """Each cell's true area in ha: measured on a lattice, and interpolated between.

        With P the position on the ellipsoid, the area is |∂P/∂column × ∂P/∂row|. The derivatives
        are central differences.
        """
        row_span, column_span = window.toranges()
        row_nodes, row_weights = _lattice(row_span)
        column_nodes, column_weights = _lattice(column_span)
        columns, rows = np.meshgrid(column_nodes, row_nodes)

        step = 0.01
        x, y = self.place(
            np.stack([columns + step, columns - step, columns, columns]),
            np.stack([rows, rows, rows + step, rows - step]),
        )
        east, west, south, north = coordinates.geocentric(x, y, self.crs)
        areas = np.linalg.norm(np.cross(east - west, south - north), axis=-1) / (2 * step) ** 2
        hectares = np.nan_to_num(areas / coordinates.HECTARE)
        return np.asarray(row_weights @ hectares @ column_weights.T)


def _apply(transform: rasterio.Affine, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    a, b, c, d, e, f = transform[:6]
    return a * x + b * y + c, d * x + e * y + f


def _strip_height(width: int) -> int:
    return max(_WINDOW_CELLS // width, 1)


def _lattice(span: tuple[int, int]) -> tuple[Floats, Floats]:
    """Some positions among the cell centres, and the cubic weights that fill in the rest."""
    from scipy.interpolate import make_interp_spline  # slow to import

    centres = np.arange(*span, dtype=float) + 0.5
    if len(centres) <= _LATTICE_NODES:
        return centres, np.eye(len(centres))
    nodes = np.linspace(centres[0], centres[-1], _LATTICE_NODES)
    return nodes, make_interp_spline(nodes, np.eye(_LATTICE_NODES))(centres)


@contextmanager
def open_bands(
    file: InputFile,
    crs: str | None = None,
    bands: Sequence[str] = (),
    nodata: float | str | None = None,
) -> Iterator[list[Raster]]:
    """Open some bands of a raster file, for as long as the `with` block lasts.

    Args:
        crs: Stands in for a coordinate system that is missing from the file, or wrong.
        bands: Names, numbers or "all"; the first band unless given.
        nodata: The stored number that marks empty cells, or "none" if every number is real.
    """
    with ExitStack() as stack:
        titles = band_titles(file)
        chosen = chosen_bands(file.name, titles, bands)
        if raster_driver(file) == "netCDF":
            opened = opened_netcdf_bands(file, chosen, stack)
            rasters = [_netcdf_raster(file, crs, band) for band in opened]
        else:
            rasters = _rasters(file, crs, chosen, stack)

        for band, raster in zip(chosen, rasters, strict=True):
            if not bands:
                raster.unused_bands = len(titles) - 1
            elif len(titles) > 1:
                raster.name += f":{titles[band] or band}"
            if isinstance(nodata, float | int):
                raster.nodata += (nodata,)
            raster.has_no_fills = nodata == "none"
        yield rasters


def _rasters(file: InputFile, crs: str | None, bands: list[int], stack: ExitStack) -> list[Raster]:
    """These bands, as the file and its side files describe them."""
    dataset = stack.enter_context(opened_dataset(file))
    notes = side_notes(file)
    transform, system = georeference(file.name, dataset, notes, crs)
    alpha_bands = [(dataset, band) for band in dataset.indexes if band not in band_titles(file)]
    masks = alpha_bands + _side_masks(file, dataset, stack)

    rasters = []
    for band in bands:
        raster = Raster(PurePath(file.name).name, dataset, system, transform, band, masks=masks)
        raster.scale = notes.numbers.get((band, "Scale"), dataset.scales[band - 1])
        raster.offset = notes.numbers.get((band, "Offset"), dataset.offsets[band - 1])
        if (band, "NoDataValue") in notes.numbers:
            raster.nodata = (notes.numbers[band, "NoDataValue"],)
        rasters.append(raster)
    return rasters


def _netcdf_raster(file: InputFile, crs: str | None, opened: BandInDataset) -> Raster:
    dataset, band, stated_crs = opened
    transform, system = georeference(file.name, dataset, SideNotes(crs=stated_crs), crs)
    scale = dataset.scales[band - 1]
    offset = dataset.offsets[band - 1]
    return Raster(PurePath(file.name).name, dataset, system, transform, band, scale, offset)


def _side_masks(
    file: InputFile, dataset: rasterio.DatasetReader, stack: ExitStack
) -> list[MaskBand]:
    """The band of a .msk file beside the raster, if there is one."""
    mask_file = file.side_files.get(".msk")
    if mask_file is None:
        return []
    mask = stack.enter_context(opened_dataset(mask_file))
    if mask.shape != dataset.shape:
        raise InputError(f"{mask_file.name} is not the size of {file.name}. Mend or remove it.")
    return [(mask, 1)]


@contextmanager
def open_raster(
    file: InputFile,
    crs: str | None = None,
    band: str | None = None,
    nodata: float | str | None = None,
) -> Iterator[Raster]:
    """As `open_bands`, for one band."""
    bands = [band] if band else []
    with open_bands(file, crs, bands, nodata) as rasters:
        yield rasters[0]
