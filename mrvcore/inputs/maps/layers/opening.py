"""Map files with features. Each format is known by its content, and none can name another file."""

import tempfile
import zipfile
from collections import Counter
from dataclasses import replace
from pathlib import PurePosixPath

from mrvcore import limits
from mrvcore.errors import InputError
from mrvcore.inputs.cells import key
from mrvcore.inputs.files import LOG_ENDING, InputFile, opened_archive
from mrvcore.inputs.formats import (
    GEODATABASE_CATALOGUE,
    GML_NAMESPACE,
    LAYER_ENDINGS,
    PARQUET,
    SHAPEFILE,
    SQLITE,
    ZIP,
)
from mrvcore.inputs.maps.layers import databases
from mrvcore.inputs.maps.layers.geojson import geojson_layer
from mrvcore.inputs.maps.layers.geoparquet import geoparquet_layer
from mrvcore.inputs.maps.layers.gml import gml_layers
from mrvcore.inputs.maps.layers.layer import Layer
from mrvcore.inputs.maps.layers.markup import decoded, markup_layers

_FORMATS = "GeoJSON, KML, GPX, GML, GeoParquet, a GeoPackage, a shapefile or a zipped geodatabase"


def read_layers(file: InputFile) -> list[Layer]:
    """Every layer of the file, or of all the files in an archive."""
    return file.remember("layers", lambda: _numbered_if_alike(_read_or_refuse(file)))


def _numbered_if_alike(layers: list[Layer]) -> list[Layer]:
    """Two folders called Fields become Fields (1) and Fields (2), so that neither is hidden."""
    totals = Counter((key(layer.name), layer.is_folder) for layer in layers)
    seen: Counter[tuple[str, bool]] = Counter()
    numbered = []
    for layer in layers:
        identity = (key(layer.name), layer.is_folder)
        seen[identity] += 1
        if totals[identity] > 1:
            layer = replace(layer, name=f"{layer.name} ({seen[identity]})")
        numbered.append(layer)
    return numbered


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
            return _MapArchive(file.name, archive).layers()
    side_files = {ending: _content(side) for ending, side in file.side_files.items()}
    if content.startswith(SHAPEFILE):
        return [databases.shapefile_layer(file.name, title, side_files | {".shp": content})]
    return _layers_of_one_file(file.name, title, content, side_files.get(LOG_ENDING))


def _content(side_file: InputFile) -> bytes:
    if not side_file.size:
        return b""
    return side_file.read(limits.BOUNDARY_BYTES)


def _layers_of_one_file(
    file_name: str, title: str, content: bytes, log: bytes | None
) -> list[Layer]:
    """A layer without a name gets the `title`. `log` is a GeoPackage's -wal file."""
    if content.startswith(SQLITE):
        return databases.geopackage_layers(file_name, content, log)
    if content.startswith(PARQUET):
        return [geoparquet_layer(file_name, title, content)]
    text = decoded(content)
    start = text[:4000]
    if text.startswith("{"):
        return [geojson_layer(title, text)]
    if text.startswith("<") and GML_NAMESPACE in start and "<kml" not in start:
        return gml_layers(file_name, text)
    if text.startswith("<") and ("kml" in start or "gpx" in start):
        layers = markup_layers(file_name, text)
        return [replace(layer, name=layer.name or title) for layer in layers]
    raise InputError(f"{file_name} is not {_FORMATS}.")


class _MapArchive:
    """A zip of map files. Its members go by their paths in lower case, with forward slashes."""

    def __init__(self, file_name: str, archive: zipfile.ZipFile) -> None:
        self._file_name = file_name
        self._archive = archive
        self._members = {}
        for member in archive.namelist():
            path = member.replace("\\", "/").lower()
            is_macos_metadata = PurePosixPath(path).name.startswith("._")
            if not is_macos_metadata:
                self._members[path] = member

    def layers(self) -> list[Layer]:
        map_paths = [path for path in self._members if path.endswith(LAYER_ENDINGS)]
        stems = Counter(PurePosixPath(path).stem for path in map_paths)
        layers = []
        for path in map_paths:
            member = PurePosixPath(self._members[path].replace("\\", "/"))
            is_unique = stems[member.stem.lower()] == 1
            layers += self._layers_of(path, title=member.stem if is_unique else str(member))
        if not layers:
            raise InputError(f"{self._file_name} holds no map file, such as a shapefile or KML.")
        return layers

    def _layers_of(self, path: str, title: str) -> list[Layer]:
        if path.endswith(".shp"):
            return [databases.shapefile_layer(self._file_name, title, self._shapefile_parts(path))]
        if path.endswith(GEODATABASE_CATALOGUE):
            return databases.geodatabase_layers(self._geodatabase_tables(path))
        log = None
        if path + LOG_ENDING in self._members:
            log = self._unpacked(path + LOG_ENDING)
        name = f"{self._members[path]} in {self._file_name}"
        return _layers_of_one_file(name, title, self._unpacked(path), log)

    def _shapefile_parts(self, path: str) -> dict[str, bytes]:
        base = path.removesuffix(".shp")
        endings = [end for end in databases.SHAPEFILE_ENDINGS if base + end in self._members]
        return {ending: self._unpacked(base + ending) for ending in endings}

    def _geodatabase_tables(self, catalogue: str) -> dict[str, bytes]:
        folder = catalogue.removesuffix(GEODATABASE_CATALOGUE)
        names = [path.removeprefix(folder) for path in self._members if path.startswith(folder)]
        tables = filter(databases.GEODATABASE_TABLE.fullmatch, names)
        return {name: self._unpacked(folder + name) for name in tables}

    def _unpacked(self, path: str) -> bytes:
        member = self._members[path]
        if self._archive.getinfo(member).file_size > limits.UNPACKED_MAP_BYTES:
            raise InputError(f"{self._file_name} unpacks to more than the limit for a map file.")
        return self._archive.read(member)
