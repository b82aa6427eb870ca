"""Map files with features. Each format is known by its content, and none can name another file."""

import json
import tempfile
import zipfile
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

from shapely.geometry import shape

from mrvcore import limits
from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile, opened_archive
from mrvcore.inputs.formats import LAYER_ENDINGS, SHAPEFILE, SQLITE, ZIP
from mrvcore.inputs.maps.databases import SHAPEFILE_ENDINGS, geopackage_layers, shapefile_layer
from mrvcore.inputs.maps.layer import LONLAT_CODE, Layer
from mrvcore.inputs.maps.markup import decoded, markup_layers


def read_layers(file: InputFile) -> list[Layer]:
    return file.remember("layers", lambda: _read(file))


def _read(file: InputFile) -> list[Layer]:
    name, content = file.name, file.read(limits.BOUNDARY_BYTES)
    try:
        if content.startswith(ZIP):
            with opened_archive(name, content) as archive:
                return _zipped(name, archive)
        title = PurePosixPath(name).stem
        if content.startswith(SHAPEFILE):
            sides = {end: side.read(limits.BOUNDARY_BYTES) for end, side in file.side_files.items()}
            return [shapefile_layer(name, title, {".shp": content} | sides)]
        return _layers(name, title, content)
    except (InputError, OSError, MemoryError):
        raise
    except Exception as error:  # each parser has its own many kinds
        reason = str(error).replace(tempfile.gettempdir(), "")[:120]
        raise InputError(f"{name} is damaged ({reason}). Export it again.") from None


def _layers(name: str, title: str, content: bytes) -> list[Layer]:
    if content.startswith(SQLITE):
        return geopackage_layers(name, content)
    text = decoded(content)
    if text.startswith("{"):
        return [_geojson(title, json.loads(text))]
    if text.startswith("<") and any(mark in text[:4000] for mark in ("kml", "gpx")):
        return [replace(layer, name=layer.name or title) for layer in markup_layers(name, text)]
    raise InputError(f"{name} is not GeoJSON, KML, GPX, a GeoPackage or a shapefile.")


def _geojson(title: str, document: dict[str, Any]) -> Layer:
    features = document.get(
        "features", [document if "geometry" in document else {"geometry": document}]
    )
    crs = (document.get("crs") or {}).get("properties", {}).get("name", LONLAT_CODE)
    shapes = [shape(feature["geometry"]) if feature["geometry"] else None for feature in features]
    return Layer(title, shapes, [dict(f.get("properties") or {}) for f in features], str(crs))


def _zipped(name: str, archive: zipfile.ZipFile) -> list[Layer]:
    members = {
        m.lower(): m for m in archive.namelist() if not PurePosixPath(m).name.startswith("._")
    }

    def content(member: str) -> bytes:
        if archive.getinfo(members[member]).file_size > 4 * limits.BOUNDARY_BYTES:
            raise InputError(f"{name} unpacks to more than the limit for a map file.")
        return archive.read(members[member])

    mains = [member for member in members if member.endswith(LAYER_ENDINGS)]
    stems, layers = [PurePosixPath(member).stem for member in mains], []
    for member, stem in zip(mains, stems, strict=True):
        title = PurePosixPath(members[member]).stem if stems.count(stem) == 1 else members[member]
        if member.endswith(".shp"):
            parts = {end: member.removesuffix(".shp") + end for end in SHAPEFILE_ENDINGS}
            held = {end: content(part) for end, part in parts.items() if part in members}
            layers.append(shapefile_layer(name, title, held))
        else:
            layers += _layers(f"{members[member]} in {name}", title, content(member))
    if not layers:
        raise InputError(f"{name} holds no shapefile, KML, GeoJSON or GeoPackage.")
    return layers
