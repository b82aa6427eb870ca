"""Shapefiles and GeoPackages. GDAL reads a copy, in a folder that holds nothing else."""

import sqlite3
import tempfile
import warnings
from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import shapely

from mrvcore.errors import InputError
from mrvcore.inputs.formats import SHAPEFILE
from mrvcore.inputs.maps.layer import Layer

SHAPEFILE_ENDINGS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_ORDINARY = "type IN ('table', 'index') AND rootpage > 0"


def shapefile_layer(name: str, title: str, parts: Mapping[str, bytes]) -> Layer:
    if ".shx" not in parts or not parts[".shp"].startswith(SHAPEFILE):
        raise InputError(f"{name} needs a sound .shp file with its .shx, .dbf and .prj files.")
    (layer,) = _through_gdal({end: parts[end] for end in SHAPEFILE_ENDINGS if end in parts})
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
    if content[68:70] != b"GP" or "gpkg_contents" not in tables:
        raise InputError(f"{name} is a database, but not a GeoPackage.")
    if "gpkg_geometry_columns" not in tables:
        raise InputError(f"{name} holds no features. Export a raster in it as a GeoTIFF.")
    return [layer for layer in _through_gdal({".gpkg": content}) if layer.name != "layer_styles"]


def _through_gdal(parts: Mapping[str, bytes]) -> list[Layer]:
    import pyogrio

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        paths = [Path(folder, "layers" + ending) for ending in parts]
        for path, content in zip(paths, parts.values(), strict=True):
            path.write_bytes(content)
        layers = []
        for title, _ in pyogrio.list_layers(paths[0]):
            meta, ids, shapes, columns = pyogrio.raw.read(paths[0], layer=title, return_fids=True)
            fields = dict(zip(meta["fields"], (column.tolist() for column in columns), strict=True))
            rows = [{field: values[i] for field, values in fields.items()} for i in range(len(ids))]
            drawn = [None] * len(ids) if shapes is None else list(shapely.from_wkb(shapes))
            layers.append(Layer(str(title), drawn, rows, meta["crs"]))
        return layers
