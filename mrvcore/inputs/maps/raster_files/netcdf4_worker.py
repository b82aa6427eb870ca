"""The confined process that reads NetCDF-4, since such a file may keep its cells in others.

It is given a file's name, and the file as its input. With no further argument, it writes the
bands as JSON. With bands' numbers, it writes a zip that holds a GeoTIFF of each.
"""

import io
import json
import sys
import zipfile

import numpy as np
import rasterio

from mrvcore import limits
from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.maps.raster_files.confinement import REFUSED, confine
from mrvcore.inputs.maps.raster_files.netcdf import CRS_TAG, listed_bands
from mrvcore.inputs.maps.raster_files.opening import opened_dataset


def main() -> None:
    name, *numbers = sys.argv[1:]
    file = InputFile(name, sys.stdin.buffer.read())
    with rasterio.Env():
        _load_what_is_needed()
        confine()
        try:
            sys.stdout.buffer.write(_answer(file, numbers))
        except InputError as refusal:
            sys.stdout.buffer.write(str(refusal).encode(errors="replace"))
            sys.exit(REFUSED)


def _load_what_is_needed() -> None:
    """Libraries open some of their own files at first use, such as the database of systems."""
    grid = {"crs": "EPSG:4326", "transform": rasterio.Affine.scale(2)}
    with rasterio.MemoryFile() as memory:
        with memory.open(driver="GTiff", width=1, height=1, count=1, dtype="uint8", **grid):
            pass
        with memory.open() as dataset:
            _geotiff("", dataset, 1)


def _answer(file: InputFile, numbers: list[str]) -> bytes:
    bands = listed_bands(file)
    if not numbers:
        return json.dumps(bands).encode()
    output = io.BytesIO()
    cell_bytes = 0
    with zipfile.ZipFile(output, "w") as archive:
        for number in numbers:
            variable, band, _ = bands[int(number) - 1]
            with opened_dataset(file, for_cells=False, variable=variable) as dataset:
                cell_bytes += dataset.width * dataset.height * np.dtype(dataset.dtypes[0]).itemsize
                if cell_bytes > limits.UNPACKED_BYTES:
                    message = f"{file.name} unpacks to more than the limit for NetCDF-4."
                    raise InputError(f"{message} Clip it, or export it as a GeoTIFF.")
                archive.writestr(number, _geotiff(file.name, dataset, band))
    return output.getvalue()


def _geotiff(file_name: str, dataset: rasterio.DatasetReader, band: int) -> bytes:
    try:
        cells = dataset.read(band)
    except rasterio.errors.RasterioError:
        message = f"{file_name} is damaged, or keeps its cells in another file."
        raise InputError(f"{message} Export it as a GeoTIFF.") from None
    with rasterio.MemoryFile() as memory:
        with memory.open(
            driver="GTiff",
            width=dataset.width,
            height=dataset.height,
            count=1,
            dtype=cells.dtype,
            nodata=dataset.nodatavals[band - 1],
            transform=dataset.transform,
            tiled=True,
            compress="deflate",
            zlevel=1,
        ) as copy:
            copy.write(cells, 1)
            copy.scales = [dataset.scales[band - 1]]
            copy.offsets = [dataset.offsets[band - 1]]
            if dataset.crs:
                copy.update_tags(**{CRS_TAG: dataset.crs.to_wkt()})
        return bytes(memory.read())


if __name__ == "__main__":
    main()
