"""Opening a GeoTIFF, an ASCII grid or an Erdas image, and choosing among its bands."""

import mmap
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import PurePath
from uuid import uuid4

import numpy as np
import rasterio
from pyproj import CRS

from mrvcore import limits
from mrvcore.errors import InputError
from mrvcore.inputs.cells import key
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.formats import raster_driver
from mrvcore.inputs.maps import coordinates
from mrvcore.inputs.maps.side_files import SideNotes
from mrvcore.wording import listing, quoted

# No side files, and a small cache.
_GDAL = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_CACHEMAX": 2**27,
    "AAIGRID_DATATYPE": "Float64",
}


@contextmanager
def opened_dataset(file: InputFile, *, for_cells: bool = True) -> Iterator[rasterio.DatasetReader]:
    """Overviews may lie in any file, so cells are read with none. That hides the bands' names."""
    options = {"OVERVIEW_LEVEL": "NONE"} if for_cells else {}
    file.require_size(limits.RASTER_BYTES)
    driver = raster_driver(file)
    unreadable = f"{file.name} is not a GeoTIFF, an ASCII grid or an Erdas image, or is damaged."
    if driver is None:
        raise InputError(unreadable)
    if driver == "HFA":
        _require_self_contained(file)
    with rasterio.Env(**_GDAL), ExitStack() as stack:
        try:
            with warnings.catch_warnings(action="ignore"):
                dataset = rasterio.open(_path(file, stack), driver=driver, **options)
        except (rasterio.errors.RasterioError, UnicodeError):
            raise InputError(unreadable) from None
        stack.enter_context(dataset)
        _require_bearable(file.name, dataset)
        yield dataset


def _path(file: InputFile, stack: ExitStack) -> object:
    """GDAL takes only names in UTF-8. It alone reads the old kind of .prj beside an ASCII grid."""
    if isinstance(file.source, PurePath) and not re.search("[\udc80-\udcff]", str(file.source)):
        return file.source
    folder = uuid4().hex
    for ending, part in (file.side_files | {".dat": file}).items():
        if ending in (".prj", ".dat") and part.size:
            content = part.read(limits.RASTER_BYTES)
            memory = stack.enter_context(rasterio.MemoryFile(content, folder, f"raster{ending}"))
    return memory.name


def _require_self_contained(file: InputFile) -> None:
    spill = re.compile(rb"(?i)ExternalRasterDMS")
    if isinstance(file.source, bytes):
        spills = bool(spill.search(file.source))
    else:
        with (
            file.source.open("rb") as stream,
            mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content,
        ):
            spills = bool(spill.search(content))
    if spills:
        raise InputError(f"{file.name} keeps its cells in another file. Export it as a GeoTIFF.")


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
    block = np.prod(dataset.block_shapes[0]) * dataset.count * np.dtype(dataset.dtypes[0]).itemsize
    if block > limits.RASTER_BLOCK_BYTES:
        raise InputError(f"{name} is stored in blocks too large to read. Save it with tiles.")


def position(
    name: str, dataset: rasterio.DatasetReader, notes: SideNotes, given_crs: str | None
) -> tuple[rasterio.Affine, CRS]:
    inner = (
        None
        if dataset.transform.is_identity or dataset.transform.is_degenerate
        else dataset.transform
    )
    transform = notes.transform or inner or notes.spare_transform
    if transform is None or transform.is_degenerate or not np.isfinite(transform).all():
        raise InputError(
            f"{name} is a picture with no position on Earth. Add its world file, or export it as "
            "a GeoTIFF."
        )
    placed = dataset.crs and (dataset.crs.is_geographic or dataset.crs.is_projected)
    if not (
        text := given_crs or notes.crs or (dataset.crs.to_wkt() if placed else notes.spare_crs)
    ):
        message = f"{name} names no coordinate system. Add its .prj file, or give the system."
        raise InputError(message, remedy="raster-crs")
    crs = coordinates.parse_crs(text, "raster-crs")
    matrix = np.reshape(transform, (3, 3))
    x, y, _ = matrix @ [[dataset.width / 2], [dataset.height / 2], [1]]
    if not coordinates.fit_system(x, y, crs, tiny=np.abs(matrix[:2, :2]).max() < 0.01):
        raise InputError(
            f"The coordinates of {name}, around {x[0]:.8g}, {y[0]:.8g}, do not fit {crs.name}. "
            "Give its true coordinate system.",
            remedy="raster-crs",
        )
    return transform, crs


def band_names(file: InputFile, notes: SideNotes) -> dict[int, str]:
    with opened_dataset(file, for_cells=False) as dataset:
        names = zip(dataset.indexes, dataset.descriptions, strict=True)
        return {band: notes.descriptions.get(band) or name or "" for band, name in names}


def alpha_bands(dataset: rasterio.DatasetReader, names: dict[int, str]) -> list[int]:
    """Any fourth band of bytes is marked as alpha, infrared too, so it must also look like one."""
    alphas = []
    for band, colour in zip(dataset.indexes, dataset.colorinterp, strict=True):
        if band > 1 and "alpha" in (colour.name, key(names[band])):
            try:
                cells = dataset.read(band, out_shape=tuple(np.minimum(dataset.shape, 100)))
            except rasterio.errors.RasterioError:
                continue  # the damage is reported when the cells are read
            alphas += [band] * bool(np.isin(cells, (0, cells.max())).mean() > 0.8)
    return alphas


def chosen_bands(name: str, titles: dict[int, str], asked: Sequence[str]) -> list[int]:
    """From names, numbers or "all". `titles` are those of the bands that hold data."""
    bands = []
    for wish in map(key, asked):
        named = [band for band, title in titles.items() if key(title) == wish]
        numbered = [band for band in titles if wish in (str(band), "all")]
        if len(named) > 1 or not (named or numbered):
            choices = (
                f"{band} {quoted([title]) if title else ''}" for band, title in titles.items()
            )
            raise InputError(
                f"{name} has {'more than one' if named else 'no'} band {quoted([wish])}. Its bands "
                f"are {listing(choice.strip() for choice in choices)}.",
                remedy="band",
            )
        bands += numbered or named
    return list(dict.fromkeys(bands)) or [next(iter(titles))]
