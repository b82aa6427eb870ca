"""Which bands of a raster hold data, and which of those the user means."""

from collections.abc import Sequence

import numpy as np
import rasterio

from mrvcore.errors import InputError
from mrvcore.inputs.cells import key
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.formats import raster_driver
from mrvcore.inputs.maps.raster_files.netcdf import netcdf_bands
from mrvcore.inputs.maps.raster_files.opening import opened_dataset
from mrvcore.inputs.maps.raster_files.side_files import side_notes
from mrvcore.wording import listing, quoted


def band_titles(file: InputFile) -> dict[int, str]:
    """The name of each band that holds data, by its number. It is "" for one with no name."""
    return file.remember("bands", lambda: _band_titles(file))


def _band_titles(file: InputFile) -> dict[int, str]:
    if raster_driver(file) == "netCDF":
        return {number: band.title for number, band in netcdf_bands(file).items()}
    notes = side_notes(file)
    titles = {}
    with opened_dataset(file, for_cells=False) as dataset:
        for band, description in zip(dataset.indexes, dataset.descriptions, strict=True):
            titles[band] = notes.descriptions.get(band) or description or ""
    with opened_dataset(file) as dataset:
        return {band: name for band, name in titles.items() if not _is_alpha(dataset, band, name)}


def _is_alpha(dataset: rasterio.DatasetReader, band: int, title: str) -> bool:
    """Any fourth band of bytes is marked as alpha, infrared too, so it must also look like one."""
    is_marked = dataset.colorinterp[band - 1].name == "alpha" or key(title) == "alpha"
    if band == 1 or not is_marked:
        return False
    try:
        cells = dataset.read(band, out_shape=tuple(np.minimum(dataset.shape, 100)))
    except rasterio.errors.RasterioError:
        return False  # the damage is reported when the cells are read
    is_clear_or_opaque = np.isin(cells, (0, cells.max()))
    return bool(is_clear_or_opaque.mean() > 0.8)


def chosen_bands(file_name: str, titles: dict[int, str], requested: Sequence[str]) -> list[int]:
    """The numbers of the bands that were requested by name, number or "all"; or else the first."""
    bands = []
    for request in map(key, requested):
        by_name = [band for band, title in titles.items() if key(title) == request]
        by_number = [band for band in titles if request in (str(band), "all")]
        if len(by_name) > 1:
            raise _refusal(f"{file_name} has more than one band {quoted([request])}.", titles)
        if not (by_name or by_number):
            raise _refusal(f"{file_name} has no band {quoted([request])}.", titles)
        bands += by_number or by_name
    return list(dict.fromkeys(bands)) or [next(iter(titles))]


def _refusal(fault: str, titles: dict[int, str]) -> InputError:
    choices = []
    for band, title in titles.items():
        if title:
            choices.append(f"{band} {quoted([title])}")
        else:
            choices.append(str(band))
    return InputError(f"{fault} Its bands are {listing(choices)}.", remedy="band")
