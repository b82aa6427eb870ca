"""What kind of file this is, from its content and never from its name."""

import json
import re
from typing import Literal

from mrvcore import limits
from mrvcore.inputs.files import InputFile, opened_archive

# The bytes with which such a file begins.
SHAPEFILE = b"\x00\x00\x27\x0a"
SQLITE = b"SQLite format 3\x00"
ZIP = b"PK\x03\x04"
PARQUET = b"PAR1"
_HDF5 = b"\x89HDF"  # and so NetCDF-4
_XLS = b"\xd0\xcf\x11\xe0"
_JSON_OR_MARKUP = re.compile(r'\{\s*"[^"]*"\s*:|(?s:<.*(?:kml|gpx|opengis.net/gml))')
GML_NAMESPACE = "opengis.net/gml"
GEODATABASE_CATALOGUE = "a00000001.gdbtable"  # the first table of every .gdb folder
LAYER_ENDINGS: tuple[str, ...] = (".shp", ".kml", ".gpkg", ".geojson", ".gpx", ".gml", ".parquet")
LAYER_ENDINGS += (".geoparquet", GEODATABASE_CATALOGUE)
_RASTER_DRIVERS = {
    "GTiff": rb"II[*+]\x00|MM\x00[*+]",
    "HFA": rb"EHFA_HEADER_TAG",
    "netCDF": rb"CDF[\x01\x02]|" + _HDF5,
    "AAIGrid": rb"(?i)\s*(?:ncols|nrows)\s+[0-9]+\s+(?:ncols|nrows)\s",
}


def raster_driver(file: InputFile) -> str | None:
    """GDAL's name for the file's format, if it is a raster that we read."""
    start = file.start()
    for driver, signature in _RASTER_DRIVERS.items():
        if re.match(signature, start):
            return driver
    return None


def is_netcdf4(file: InputFile) -> bool:
    return file.start().startswith(_HDF5)


def kind_of(file: InputFile) -> Literal["raster", "layers", "workbook", "text"]:
    start = file.start()
    if raster_driver(file):
        return "raster"
    if start.startswith(ZIP) and _archive_holds_layers(file):
        return "layers"
    if start.startswith((ZIP, _XLS)):
        return "workbook"
    text = start.decode(json.detect_encoding(start), "ignore").lstrip()
    is_parquet = start.startswith(PARQUET) and b"\x00" in start  # a table may begin so too
    if is_parquet or start.startswith((SHAPEFILE, SQLITE)) or _JSON_OR_MARKUP.match(text):
        return "layers"
    return "text"


def _archive_holds_layers(file: InputFile) -> bool:
    with opened_archive(file.name, file.read(limits.TABLE_BYTES)) as archive:
        return any(member.lower().endswith(LAYER_ENDINGS) for member in archive.namelist())
