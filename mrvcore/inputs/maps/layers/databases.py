"""Shapefiles and GeoPackages. GDAL reads a copy, in a folder that holds nothing else."""

import sqlite3
import tempfile
from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import shapely

from mrvcore.errors import InputError
from mrvcore.inputs.formats import SHAPEFILE
from mrvcore.inputs.maps.layers.layer import Layer
from mrvcore.quiet import warnings_ignored

SHAPEFILE_ENDINGS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_ORDINARY = "type IN ('table', 'index') AND rootpage > 0"


def shapefile_layer(name: str, title: str, parts: Mapping[str, bytes]) -> Layer:
    if ".shx" not in parts or not parts[".shp"].startswith(SHAPEFILE):
        raise InputError(f"{name} needs a sound .shp file with its .shx, .dbf and .prj files.")
    in_order = {ending: parts[ending] for ending in SHAPEFILE_ENDINGS if ending in parts}
    (layer,) = _through_gdal(in_order)
    return replace(layer, name=title)


def geopackage_layers(name: str, content: bytes) -> list[Layer]:
    """Views, triggers and virtual tables could read other files, so the copy has none."""
    # Bytes 18 and 19 ask for a write-ahead log, which a database in memory cannot have.
    content = content[:18] + b"\x01\x01" + content[20:]
    with closing(sqlite3.connect(":memory:", isolation_level=None)) as database:
        database.deserialize(content)
        database.execute("PRAGMA writable_schema = ON")
        database.execute(f"DELETE FROM sqlite_master WHERE NOT ({_ORDINARY}) OR rootpage IS NULL")
        tables = {table for (table,) in database.execute("SELECT name FROM sqlite_master")}
        content = database.serialize()
    application_id = content[68:72]
    if not application_id.startswith(b"GP") or "gpkg_contents" not in tables:
        raise InputError(f"{name} is a database, but not a GeoPackage.")
    if "gpkg_geometry_columns" not in tables:
        raise InputError(f"{name} holds no features. Export a raster in it as a GeoTIFF.")
    return [layer for layer in _through_gdal({".gpkg": content}) if layer.name != "layer_styles"]


def _through_gdal(parts: Mapping[str, bytes]) -> list[Layer]:
    """The layers of a file, from its parts by their endings. The main part comes first."""
    import pyogrio  # slow to import

    # GDAL warns of much that it then copes with.
    with tempfile.TemporaryDirectory() as folder, warnings_ignored():
        paths = [Path(folder, "layers" + ending) for ending in parts]
        for path, content in zip(paths, parts.values(), strict=True):
            path.write_bytes(content)
        return [_layer(paths[0], str(title)) for title, _ in pyogrio.list_layers(paths[0])]


def _layer(path: Path, title: str) -> Layer:
    import pyogrio  # slow to import

    metadata, ids, geometries, columns = pyogrio.raw.read(path, layer=title, return_fids=True)
    attributes: list[dict[str, object]] = [{} for _ in ids]
    for field, column in zip(metadata["fields"], columns, strict=True):
        for feature, value in zip(attributes, column.tolist(), strict=True):
            feature[field] = value
    if geometries is None:  # a plain table
        geometries = [None] * len(ids)
    return Layer(title, list(shapely.from_wkb(geometries)), attributes, metadata["crs"])
