"""A NetCDF file as one raster: each layer of each of its variables counts as a band."""

import re
from typing import NamedTuple

import rasterio

from mrvcore import limits
from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.maps.raster_files.opening import opened_dataset

_PLAIN_NAME = re.compile(r"[\w.+-]+")  # any other could be misread as part of a path
_DIMENSION_TAG = "NETCDF_DIM_"


class NetcdfBand(NamedTuple):
    variable: str | None  # None if the file has only one
    band: int  # within the variable
    title: str


def netcdf_bands(file: InputFile) -> dict[int, NetcdfBand]:
    """By their numbers from 1, in the order of the variables."""
    return file.remember("netcdf", lambda: dict(enumerate(_bands(file), start=1)))


def _bands(file: InputFile) -> list[NetcdfBand]:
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
