"""Opening a GeoTIFF, an ASCII grid, an Erdas image or NetCDF, with nothing that it names."""

import mmap
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import PurePath
from uuid import uuid4

import numpy as np
import rasterio

from mrvcore import limits
from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.formats import is_netcdf4, raster_driver
from mrvcore.inputs.maps.raster_files.confinement import is_confined
from mrvcore.quiet import warnings_ignored

# No side files, and a small cache.
_GDAL = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_CACHEMAX": 2**27,
    "AAIGRID_DATATYPE": "Float64",
}


@contextmanager
def opened_dataset(
    file: InputFile, *, for_cells: bool = True, variable: str | None = None
) -> Iterator[rasterio.DatasetReader]:
    """Overviews may lie in any file, so cells are read with none. That hides the bands' names.

    `variable` picks one from a NetCDF file that has several.
    """
    options = {}
    if for_cells:
        options["OVERVIEW_LEVEL"] = "NONE"
    file.require_size(limits.RASTER_BYTES)
    driver = raster_driver(file)
    unreadable = f"{file.name} is not a GeoTIFF, ASCII grid, Erdas image or NetCDF, or is damaged."
    if is_netcdf4(file):
        unreadable = f"{file.name} is not NetCDF on a grid, is damaged, or links to another file."
        if not is_confined():
            raise InputError(f"{file.name} cannot be NetCDF-4. Export it as a GeoTIFF.")
    if driver is None:
        raise InputError(unreadable)
    if driver == "HFA" and _has_spill_file(file):
        raise InputError(f"{file.name} keeps its cells in another file. Export it as a GeoTIFF.")
    with rasterio.Env(**_GDAL), ExitStack() as stack:
        path = _path(file, stack)
        if variable:
            path = f'NETCDF:"{path}":{variable}'
        try:
            with warnings_ignored():  # such as that it has no position, which a side file may give
                dataset = rasterio.open(path, driver=driver, **options)
        except (rasterio.errors.RasterioError, UnicodeError):
            raise InputError(unreadable) from None
        stack.enter_context(dataset)
        lists_variables = driver == "netCDF" and not dataset.count
        if not lists_variables:
            _require_bearable(file.name, dataset)
        yield dataset


def _path(file: InputFile, stack: ExitStack) -> PurePath | str:
    """Where GDAL finds the file. It takes only names in UTF-8, so others are copied to memory."""
    if isinstance(file.source, PurePath) and not re.search("[\udc80-\udcff]", str(file.source)):
        return file.source
    folder = uuid4().hex
    # Only GDAL reads the old kind of .prj beside an ASCII grid.
    projection = file.side_files.get(".prj")
    if projection and projection.size:
        content = projection.read(limits.RASTER_BYTES)
        stack.enter_context(rasterio.MemoryFile(content, folder, "raster.prj"))
    content = file.read(limits.RASTER_BYTES)
    return str(stack.enter_context(rasterio.MemoryFile(content, folder, "raster.dat")).name)


def _has_spill_file(file: InputFile) -> bool:
    """Whether an Erdas image names another file for its cells."""
    spill = re.compile(rb"(?i)ExternalRasterDMS")
    if isinstance(file.source, bytes):
        return bool(spill.search(file.source))
    with (
        file.source.open("rb") as stream,
        mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content,
    ):
        return bool(spill.search(content))


def _require_bearable(name: str, dataset: rasterio.DatasetReader) -> None:
    height, width = dataset.shape
    if height * width > limits.RASTER_CELLS or max(height, width) > limits.RASTER_SIDE:
        raise InputError(
            f"{name} has {width:,} × {height:,} cells, beyond the limit of {limits.RASTER_CELLS:,} "
            f"cells or {limits.RASTER_SIDE:,} on a side. Clip it to the project."
        )
    if not dataset.count:
        raise InputError(f"{name} has no band. Export it again.")
    if "complex" in dataset.dtypes[0]:
        raise InputError(f"{name} holds complex numbers, which cannot be a covariate.")
    cell_bytes = dataset.count * np.dtype(dataset.dtypes[0]).itemsize
    if np.prod(dataset.block_shapes[0]) * cell_bytes > limits.RASTER_BLOCK_BYTES:
        raise InputError(f"{name} is stored in blocks too large to read. Save it with tiles.")
