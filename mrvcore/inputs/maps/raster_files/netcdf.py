"""A NetCDF file as one raster: each layer of each of its variables counts as a band."""

import io
import json
import os
import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from typing import NamedTuple

import rasterio

from mrvcore import limits
from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.formats import is_netcdf4
from mrvcore.inputs.maps.raster_files.confinement import output_of
from mrvcore.inputs.maps.raster_files.opening import opened_dataset

CRS_TAG = "source_crs"  # of a band's copy, since a GeoTIFF cannot hold every system
_WORKER = "mrvcore.inputs.maps.raster_files.netcdf4_worker"
_PLAIN_NAME = re.compile(r"[\w.+-]+")  # any other could be misread as part of a path
_DIMENSION_TAG = "NETCDF_DIM_"


class NetcdfBand(NamedTuple):
    variable: str | None  # None if the file has only one
    band: int  # within the variable
    title: str


class BandInDataset(NamedTuple):
    dataset: rasterio.DatasetReader
    band: int
    crs: str | None = None  # if the dataset itself does not hold it


def netcdf_bands(file: InputFile) -> dict[int, NetcdfBand]:
    """By their numbers from 1, in the order of the variables."""
    return file.remember("netcdf", lambda: dict(enumerate(_bands(file), start=1)))


def opened_netcdf_bands(
    file: InputFile, numbers: Sequence[int], stack: ExitStack
) -> Iterator[BandInDataset]:
    """Each variable is a dataset of its own, and may have its own grid."""
    if is_netcdf4(file):
        for copy in file.remember(("copies", *numbers), lambda: _copies(file, numbers)):
            dataset = stack.enter_context(opened_dataset(copy))
            yield BandInDataset(dataset, 1, dataset.tags().get(CRS_TAG))
        return
    for number in numbers:
        variable, band, _ = netcdf_bands(file)[number]
        dataset = stack.enter_context(opened_dataset(file, for_cells=False, variable=variable))
        yield BandInDataset(dataset, band)


def _copies(file: InputFile, numbers: Sequence[int]) -> list[InputFile]:
    """A GeoTIFF of each of these bands of a NetCDF-4 file."""
    names = [str(number) for number in numbers]
    with zipfile.ZipFile(io.BytesIO(output_of(_WORKER, file, names))) as archive:
        return [InputFile(file.name, archive.read(name)) for name in names]


def _bands(file: InputFile) -> list[NetcdfBand]:
    if not is_netcdf4(file):
        return listed_bands(file)
    if os.name != "posix":
        raise InputError(
            f"{file.name} is NetCDF-4, which cannot be read safely on Windows. Export it as a "
            "GeoTIFF, or as classic NetCDF, such as with nccopy -k classic."
        )
    return [NetcdfBand(*band) for band in json.loads(output_of(_WORKER, file, []))]


def listed_bands(file: InputFile) -> list[NetcdfBand]:
    """As GDAL finds them in this process."""
    bands = []
    for variable in _variables(file):
        with opened_dataset(file, for_cells=False, variable=variable) as dataset:
            bands += [NetcdfBand(variable, k, _title(dataset, k)) for k in dataset.indexes]
    if not bands:
        raise InputError(f"{file.name} has no variable on a grid. Export it as a GeoTIFF.")
    return bands


def _variables(file: InputFile) -> list[str | None]:
    with opened_dataset(file, for_cells=False) as dataset:
        if dataset.count:
            return [None]
        names = [path.rpartition(":")[2] for path in dataset.subdatasets]
    if len(names) > limits.COLUMNS:
        raise InputError(f"{file.name} has over {limits.COLUMNS:,} variables. Export fewer.")
    return [name for name in names if _PLAIN_NAME.fullmatch(name)]


def _title(dataset: rasterio.DatasetReader, index: int) -> str:
    """Such as "rain", or "rain time=31" where the variable has several layers."""
    tags = dataset.tags(index)
    words = [tags.get("NETCDF_VARNAME", "")]
    if dataset.count > 1:
        for tag, value in tags.items():
            if tag.startswith(_DIMENSION_TAG):
                words.append(f"{tag.removeprefix(_DIMENSION_TAG)}={value}")
    return " ".join(words)
