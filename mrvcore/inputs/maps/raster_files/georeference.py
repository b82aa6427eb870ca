"""Where on Earth a raster lies: its affine transform and its coordinate system."""

import numpy as np
import rasterio
from pyproj import CRS

from mrvcore.errors import InputError
from mrvcore.inputs.maps import coordinates
from mrvcore.inputs.maps.raster_files.side_files import SideNotes

_TINY_CELL = 0.01  # a cell size that is far likelier in degrees than in metres


def georeference(
    file_name: str, dataset: rasterio.DatasetReader, notes: SideNotes, users_crs: str | None
) -> tuple[rasterio.Affine, CRS]:
    """The user's word comes first, then an .aux.xml, the raster itself, and other side files."""
    transform = notes.transform or _stored_transform(dataset) or notes.fallback_transform
    if transform is None or transform.is_degenerate or not np.isfinite(transform).all():
        raise InputError(
            f"{file_name} is a picture with no position on Earth. Add its world file, or export "
            "it as a GeoTIFF."
        )
    crs_text = users_crs or notes.crs or _stored_crs(dataset) or notes.fallback_crs
    if not crs_text:
        message = f"{file_name} names no coordinate system. Add its .prj file, or give the system."
        raise InputError(message, remedy="raster-crs")
    crs = coordinates.parse_crs(crs_text, "raster-crs")

    matrix = np.reshape(transform, (3, 3))
    x, y, _ = matrix @ [[dataset.width / 2], [dataset.height / 2], [1]]
    cell_size = np.abs(matrix[:2, :2]).max()
    if not coordinates.fit_system(x, y, crs, tiny=cell_size < _TINY_CELL):
        raise InputError(
            f"The coordinates of {file_name}, around {x[0]:.8g}, {y[0]:.8g}, do not fit "
            f"{crs.name}. Give its true coordinate system.",
            remedy="raster-crs",
        )
    return transform, crs


def _stored_transform(dataset: rasterio.DatasetReader) -> rasterio.Affine | None:
    if dataset.transform.is_identity or dataset.transform.is_degenerate:
        return None
    return dataset.transform


def _stored_crs(dataset: rasterio.DatasetReader) -> str | None:
    if dataset.crs and (dataset.crs.is_geographic or dataset.crs.is_projected):
        return str(dataset.crs.to_wkt())
    return None
