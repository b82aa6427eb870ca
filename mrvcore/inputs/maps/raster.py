"""GeoTIFFs, read by windows so that memory does not grow with their size."""

import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

import numpy as np
import rasterio
import shapely
from pyproj import CRS
from rasterio.windows import Window

from mrvcore import limits
from mrvcore.arrays import Floats, Mask
from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.maps import coordinates

_WINDOW_CELLS = 2**20
_UNDECLARED = -9999
# No side files, and a small cache.
_GDAL = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_CACHEMAX": 2**27,
}


@dataclass(eq=False)
class Raster:
    name: str
    dataset: rasterio.DatasetReader
    crs: CRS
    has_undeclared: bool = False  # whether any read has met an undeclared -9999

    @property
    def footprint(self) -> shapely.Geometry:
        height, width = self.dataset.shape
        corners = np.array([0.0, width, width, 0]), np.array([0.0, 0, height, height])
        return shapely.Polygon(np.column_stack(self.place(*corners)))

    def place(self, columns: Floats, rows: Floats) -> tuple[Floats, Floats]:
        t = self.dataset.transform
        return t.a * columns + t.b * rows + t.c, t.d * columns + t.e * rows + t.f

    def locate(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Fractional column and row numbers."""
        t = ~self.dataset.transform
        return t.a * x + t.b * y + t.c, t.d * x + t.e * y + t.f

    def read(self, window: Window) -> Floats:
        """The first band after scale and offset, with NaN for no data."""
        try:
            values = self.dataset.read(1, window=window, out_dtype="float64")
            valid = self.dataset.read_masks(1, window=window) > 0
        except rasterio.errors.RasterioError:
            raise InputError(f"{self.name} is damaged or cut short. Export it again.") from None
        valid &= np.abs(values) < 1e37
        undeclared = valid & (values == _UNDECLARED)
        self.has_undeclared |= bool(undeclared.any())
        values[~valid | undeclared] = np.nan
        return np.asarray(values * self.dataset.scales[0] + self.dataset.offsets[0])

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
def open_raster(file: InputFile, crs: str | None = None) -> Iterator[Raster]:
    """`crs` stands in for a coordinate system that is missing from the file, or wrong."""
    file.require_size(limits.RASTER_BYTES)
    with rasterio.Env(**_GDAL), ExitStack() as stack:
        path = file.source
        if isinstance(path, bytes):
            path = stack.enter_context(rasterio.MemoryFile(path)).name
        try:
            with warnings.catch_warnings(action="ignore"):
                dataset = rasterio.open(path, driver="GTiff", OVERVIEW_LEVEL="NONE")
        except rasterio.errors.RasterioError:
            raise InputError(f"{file.name} is not a GeoTIFF, or is damaged.") from None
        stack.enter_context(dataset)
        _require_bearable(file.name, dataset)
        yield Raster(file.name, dataset, _crs(file.name, dataset, crs))


def _require_bearable(name: str, dataset: rasterio.DatasetReader) -> None:
    height, width = dataset.shape
    if height * width > limits.RASTER_CELLS or max(height, width) > limits.RASTER_SIDE:
        raise InputError(
            f"{name} has {width:,} × {height:,} cells, beyond the limit of {limits.RASTER_CELLS:,} "
            f"cells or {limits.RASTER_SIDE:,} on a side. Clip it to the project."
        )
    if "complex" in dataset.dtypes[0]:
        raise InputError(f"{name} holds complex numbers, which cannot be a covariate.")
    block = np.prod(dataset.block_shapes[0]) * dataset.count * np.dtype(dataset.dtypes[0]).itemsize
    if block > limits.RASTER_BLOCK_BYTES:
        raise InputError(f"{name} is stored in blocks too large to read. Save it with tiles.")


def _crs(name: str, dataset: rasterio.DatasetReader, given: str | None) -> CRS:
    if dataset.transform.is_identity or dataset.transform.is_degenerate:
        raise InputError(f"{name} is a picture with no position on Earth. Export it as a GeoTIFF.")
    if given:
        crs = coordinates.parse_crs(given, "raster-crs")
    elif dataset.crs and (dataset.crs.is_geographic or dataset.crs.is_projected):
        crs = CRS.from_wkt(dataset.crs.to_wkt())
    else:
        raise InputError(f"{name} names no coordinate system. Give it.", remedy="raster-crs")
    x, y = (np.array([value]) for value in dataset.xy(dataset.height // 2, dataset.width // 2))
    if not coordinates.fit_system(x, y, crs, tiny=max(dataset.res) < 0.01):
        raise InputError(
            f"The coordinates of {name}, around {x[0]:.8g}, {y[0]:.8g}, do not fit {crs.name}. "
            "Give its true coordinate system.",
            remedy="raster-crs",
        )
    return crs
