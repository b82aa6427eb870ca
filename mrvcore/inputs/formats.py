"""What kind of file this is, from its content and never from its name."""

import json
import re
from typing import Literal

from mrvcore import limits
from mrvcore.inputs.files import InputFile, opened_archive

SHAPEFILE, SQLITE, ZIP = b"\x00\x00\x27\x0a", b"SQLite format 3\x00", b"PK\x03\x04"
LAYER_ENDINGS = (".shp", ".kml", ".gpkg", ".geojson", ".gpx")
_RASTER_DRIVERS = {
    "GTiff": rb"II[*+]\x00|MM\x00[*+]",
    "HFA": rb"EHFA_HEADER_TAG",
    "AAIGrid": rb"(?i)\s*(?:ncols|nrows)\s+[0-9]+\s+(?:ncols|nrows)\s",
}


def raster_driver(file: InputFile) -> str | None:
    start = file.start()
    return next((name for name, mark in _RASTER_DRIVERS.items() if re.match(mark, start)), None)


def kind_of(file: InputFile) -> Literal["raster", "layers", "workbook", "text"]:
    start = file.start()
    if raster_driver(file):
        return "raster"
    if start.startswith(ZIP):
        with opened_archive(file.name, file.read(limits.TABLE_BYTES)) as archive:
            mapped = any(member.lower().endswith(LAYER_ENDINGS) for member in archive.namelist())
        return "layers" if mapped else "workbook"
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return "workbook"
    text = start.decode(json.detect_encoding(start), "ignore").lstrip()
    marked_up = re.match(r'\{\s*"[^"]*"\s*:|(?s:<.*(?:kml|gpx))', text)
    return "layers" if marked_up or start.startswith((SHAPEFILE, SQLITE)) else "text"
