"""Map files with features. Each format is known by its content, and none can name another file."""

import tempfile
import zipfile
from dataclasses import replace
from pathlib import PurePosixPath

from mrvcore import limits
from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile, opened_archive
from mrvcore.inputs.formats import LAYER_ENDINGS, SHAPEFILE, SQLITE, ZIP
from mrvcore.inputs.maps.layers.databases import (
    SHAPEFILE_ENDINGS,
    geopackage_layers,
    shapefile_layer,
)
from mrvcore.inputs.maps.layers.geojson import geojson_layer
from mrvcore.inputs.maps.layers.layer import Layer
from mrvcore.inputs.maps.layers.markup import decoded, markup_layers


def read_layers(file: InputFile) -> list[Layer]:
    """Every layer of the file, or of all the files in an archive."""
    return file.remember("layers", lambda: _read_or_refuse(file))


def _read_or_refuse(file: InputFile) -> list[Layer]:
    try:
        return _read(file)
    except (InputError, OSError, MemoryError):
        raise
    except Exception as error:  # each parser has many kinds
        reason = str(error).replace(tempfile.gettempdir(), "")[:120]
        raise InputError(f"{file.name} is damaged ({reason}). Export it again.") from None


def _read(file: InputFile) -> list[Layer]:
    content = file.read(limits.BOUNDARY_BYTES)
    title = PurePosixPath(file.name).stem
    if content.startswith(ZIP):
        with opened_archive(file.name, content) as archive:
            return _layers_of_archive(file.name, archive)
    if content.startswith(SHAPEFILE):
        parts = {".shp": content}
        for ending, side_file in file.side_files.items():
            parts[ending] = side_file.read(limits.BOUNDARY_BYTES)
        return [shapefile_layer(file.name, title, parts)]
    return _layers_of_one_file(file.name, title, content)


def _layers_of_one_file(file_name: str, title: str, content: bytes) -> list[Layer]:
    """A layer without a name gets the `title`."""
    if content.startswith(SQLITE):
        return geopackage_layers(file_name, content)
    text = decoded(content)
    if text.startswith("{"):
        return [geojson_layer(title, text)]
    if text.startswith("<") and any(mark in text[:4000] for mark in ("kml", "gpx")):
        layers = markup_layers(file_name, text)
        return [replace(layer, name=layer.name or title) for layer in layers]
    raise InputError(f"{file_name} is not GeoJSON, KML, GPX, a GeoPackage or a shapefile.")


def _layers_of_archive(file_name: str, archive: zipfile.ZipFile) -> list[Layer]:
    members = {}  # by their paths in lower case
    for member in archive.namelist():
        is_macos_metadata = PurePosixPath(member).name.startswith("._")
        if not is_macos_metadata:
            members[member.lower()] = member
    map_paths = [path for path in members if path.endswith(LAYER_ENDINGS)]
    stems = [PurePosixPath(path).stem for path in map_paths]

    layers = []
    for path, stem in zip(map_paths, stems, strict=True):
        member = members[path]
        title = PurePosixPath(member).stem
        if stems.count(stem) > 1:
            title = member
        if path.endswith(".shp"):
            parts = _shapefile_parts(file_name, archive, members, path.removesuffix(".shp"))
            layers.append(shapefile_layer(file_name, title, parts))
        else:
            content = _unpacked(file_name, archive, member)
            layers += _layers_of_one_file(f"{member} in {file_name}", title, content)
    if not layers:
        raise InputError(f"{file_name} holds no shapefile, KML, GeoJSON or GeoPackage.")
    return layers


def _shapefile_parts(
    file_name: str, archive: zipfile.ZipFile, members: dict[str, str], base: str
) -> dict[str, bytes]:
    endings = [ending for ending in SHAPEFILE_ENDINGS if base + ending in members]
    return {ending: _unpacked(file_name, archive, members[base + ending]) for ending in endings}


def _unpacked(file_name: str, archive: zipfile.ZipFile, member: str) -> bytes:
    if archive.getinfo(member).file_size > 4 * limits.BOUNDARY_BYTES:
        raise InputError(f"{file_name} unpacks to more than the limit for a map file.")
    return archive.read(member)
