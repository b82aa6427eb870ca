"""Shapefiles, GeoPackages and geodatabases. GDAL reads a copy, in a folder with nothing else."""

import re
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import shapely

from mrvcore.errors import InputError
from mrvcore.inputs.formats import SHAPEFILE
from mrvcore.inputs.maps.layers.geopackage_copy import plain_copy, uses_log
from mrvcore.inputs.maps.layers.layer import Layer, read_shape
from mrvcore.quiet import warnings_ignored

SHAPEFILE_ENDINGS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
GEODATABASE_TABLE = re.compile(r"a[0-9a-f]{8}\.gdbtabl[ex]")

# Places in a .dbf file.
_HEADER_LENGTH = slice(8, 10)
_LANGUAGE = slice(29, 30)
_FIELD_BYTES = 32
_NAME_BYTES = 11


def shapefile_layer(name: str, title: str, parts: Mapping[str, bytes]) -> Layer:
    """From its parts, by their endings."""
    if ".shx" not in parts or not parts[".shp"].startswith(SHAPEFILE):
        raise InputError(f"{name} needs a sound .shp file with its .shx, .dbf and .prj files.")
    files = {f"layers{ending}": parts[ending] for ending in SHAPEFILE_ENDINGS if ending in parts}
    warnings = []
    if not parts.get(".cpg", b"").strip():
        table = parts.get(".dbf", b"")
        names_its_language = table[_LANGUAGE] != b"\x00"
        if _is_utf8(table):
            files["layers.cpg"] = b"UTF-8"
        elif not names_its_language:
            files["layers.cpg"] = b"CP1252"
            warnings.append(
                f"{name} has no .cpg file, so its text was read as Western European. If names look "
                "wrong, add a .cpg file that holds the encoding, such as CP1250."
            )
    (layer,) = _through_gdal("layers.shp", files)
    return replace(layer, name=title, warnings=tuple(warnings))


def _is_utf8(table: bytes) -> bool:
    """Of a .dbf file's names and records. Other encodings all but never pass for UTF-8."""
    header_length = int.from_bytes(table[_HEADER_LENGTH], "little")
    starts = range(_FIELD_BYTES, header_length - 1, _FIELD_BYTES)
    names = [table[start : start + _NAME_BYTES].partition(b"\x00")[0] for start in starts]
    try:
        b" ".join([*names, table[header_length:]]).decode()
    except UnicodeDecodeError:
        return False
    return True


def geopackage_layers(name: str, content: bytes, log: bytes | None) -> list[Layer]:
    """`log` is the -wal file that lay beside it, if one did."""
    layers = _through_gdal("layers.gpkg", {"layers.gpkg": plain_copy(name, content, log)})
    warnings = []
    if uses_log(content) and log is None:
        warnings.append(
            f"{name} may have been copied while it was open, and then lacks its latest edits. Add "
            "its -wal file, or close it in the GIS and copy it again."
        )
    features = [layer for layer in layers if layer.name != "layer_styles"]
    return [replace(layer, warnings=tuple(warnings)) for layer in features]


def geodatabase_layers(tables: Mapping[str, bytes]) -> list[Layer]:
    """From the files of a .gdb folder whose names match `GEODATABASE_TABLE`."""
    files = {f"layers.gdb/{name}": content for name, content in tables.items()}
    return _through_gdal("layers.gdb", files)


def _through_gdal(main: str, files: Mapping[str, bytes]) -> list[Layer]:
    """Write the files under these names, which are never the user's, and read the main one."""
    import pyogrio  # slow to import

    # GDAL warns of much that it then copes with.
    with tempfile.TemporaryDirectory() as folder, warnings_ignored():
        for name, content in files.items():
            Path(folder, name).parent.mkdir(exist_ok=True)
            Path(folder, name).write_bytes(content)
        path = Path(folder, main)
        return [_layer(path, str(title)) for title, _ in pyogrio.list_layers(path)]


def _layer(path: Path, title: str) -> Layer:
    import pyogrio  # slow to import

    metadata, ids, geometries, columns = pyogrio.raw.read(path, layer=title, return_fids=True)
    attributes: list[dict[str, object]] = [{} for _ in ids]
    for field, column in zip(metadata["fields"], columns, strict=True):
        for feature, value in zip(attributes, column.tolist(), strict=True):
            feature[field] = value
    if geometries is None:  # a plain table
        geometries = [None] * len(ids)

    shapes = list(shapely.from_wkb(geometries, on_invalid="fix"))  # which closes open rings
    for index, shape in enumerate(shapes):
        if shape is None:  # the feature has none, or else this finds the reason
            shapes[index] = read_shape(shapely.from_wkb, geometries[index])
    return Layer.of(title, shapes, attributes, metadata["crs"])
