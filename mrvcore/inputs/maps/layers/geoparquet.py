"""GeoParquet. The GDAL in pyogrio's wheels has no driver for it, so PyArrow reads the table."""

import json
from collections.abc import Mapping
from typing import Any

import shapely
from pyproj import CRS

from mrvcore import limits
from mrvcore.errors import InputError
from mrvcore.inputs.maps.layers.layer import LONLAT_CODE, Layer, read_shape

_BATCH_ROWS = 64


def geoparquet_layer(file_name: str, title: str, content: bytes) -> Layer:
    """Read from memory, so that the file can lead to no other."""
    import pyarrow.parquet  # slow to import

    parquet = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(content))
    metadata = parquet.schema_arrow.metadata or {}
    if b"geo" not in metadata:
        raise InputError(f"{file_name} is Parquet with no shapes. Save a plain table as CSV.")
    geo = json.loads(metadata[b"geo"])
    column = geo["columns"][geo["primary_column"]]
    if column["encoding"] != "WKB":
        raise InputError(f"{file_name} stores its shapes as GeoArrow. Export it with WKB shapes.")

    rows = _rows(file_name, parquet)
    shapes = [read_shape(shapely.from_wkb, row[geo["primary_column"]]) for row in rows]
    return Layer.of(title, shapes, [_attributes(row) for row in rows], _crs(column))


def _rows(file_name: str, parquet: Any) -> list[dict[str, object]]:
    """A few at a time, since a small file can unpack to any size."""
    too_large = InputError(f"{file_name} unpacks to more than the limit for a map file.")
    metadata = parquet.metadata
    groups = [metadata.row_group(number) for number in range(metadata.num_row_groups)]
    stated_bytes = sum(group.total_byte_size for group in groups)
    cells = metadata.num_rows * metadata.num_columns
    if stated_bytes > limits.UNPACKED_MAP_BYTES or cells > limits.TABLE_CELLS:
        raise too_large
    rows = []
    unpacked_bytes = 0
    for batch in parquet.iter_batches(_BATCH_ROWS, use_threads=False):
        unpacked_bytes += batch.nbytes
        rows += batch.to_pylist()
        if unpacked_bytes > limits.UNPACKED_MAP_BYTES or len(rows) > limits.ROWS:
            raise too_large
    return rows


def _attributes(row: Mapping[str, object]) -> dict[str, object]:
    """Shapes, bounding boxes and other nested values are no attributes."""
    attributes: dict[str, object] = {}
    for name, value in row.items():
        if value is None or isinstance(value, str | int | float):
            attributes[name] = value
        elif not isinstance(value, bytes | dict | list):  # a date or a decimal
            attributes[name] = str(value)
    return attributes


def _crs(column: Mapping[str, Any]) -> str | None:
    """By the format's rules, no entry means longitude and latitude, and a null one unknown."""
    if "crs" not in column:
        return LONLAT_CODE
    crs = column["crs"]
    if isinstance(crs, dict):
        return CRS.from_json_dict(crs).to_wkt()
    return str(crs) if crs else None
