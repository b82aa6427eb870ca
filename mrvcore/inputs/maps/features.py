"""Boundary files. Each format is known by its content, and none can refer to another file."""

import json
import sqlite3
import tempfile
import zipfile
from contextlib import closing
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple
from xml.etree import ElementTree

import charset_normalizer
import shapely
from shapely.geometry import shape

from mrvcore import limits
from mrvcore.errors import InputError
from mrvcore.inputs.files import opened_archive
from mrvcore.wording import quoted

_SHAPEFILE, _SQLITE = b"\x00\x00\x27\x0a", b"SQLite format 3\x00"


class Features(NamedTuple):
    shapes: list[shapely.Geometry | None]
    attributes: list[dict[str, Any]]
    crs: str | None


def read_features(name: str, content: bytes) -> Features:
    try:
        if content.startswith(b"PK"):
            with opened_archive(name, content) as archive:
                return _zipped(name, archive)
        if content.startswith(_SQLITE):
            return _geopackage(name, content)
        if content.startswith(_SHAPEFILE):
            raise InputError(f"Zip {name} together with its .shx, .dbf and .prj files.")
        text = _text(content)
        if text.startswith("{"):
            return _geojson(json.loads(text))
        if text.startswith("<") and "<!DOCTYPE" not in text and "kml" in text[:2000]:
            return _kml(ElementTree.fromstring(text))
    except InputError:
        raise
    except Exception as error:  # each parser has its own many kinds
        reason = str(error).replace(tempfile.gettempdir(), "")[:120]
        raise InputError(f"{name} is damaged ({reason}). Export it again.") from None
    raise InputError(f"{name} is not GeoJSON, KML, a GeoPackage or a zipped shapefile.")


def _text(content: bytes) -> str:
    try:
        return content.decode(json.detect_encoding(content)).strip()
    except UnicodeDecodeError:
        return str(charset_normalizer.from_bytes(content, cp_isolation=["cp1252"]).best()).strip()


def _geojson(document: dict[str, Any]) -> Features:
    features = document.get(
        "features", [document if "geometry" in document else {"geometry": document}]
    )
    crs = (document.get("crs") or {}).get("properties", {}).get("name", "EPSG:4326")
    shapes = [shape(feature["geometry"]) if feature["geometry"] else None for feature in features]
    return Features(shapes, [dict(f.get("properties") or {}) for f in features], str(crs))


def _kml(root: ElementTree.Element) -> Features:
    def ring(element: ElementTree.Element) -> list[list[float]]:
        corners = (element.text or "").replace(", ", ",").split()
        return [[float(part) for part in corner.split(",")[:2]] for corner in corners]

    found = Features([], [], "EPSG:4326")
    for place in root.iterfind(".//{*}Placemark"):
        polygons = [
            shapely.Polygon(
                ring(polygon.findall("{*}outerBoundaryIs//{*}coordinates")[0]),
                [ring(hole) for hole in polygon.iterfind("{*}innerBoundaryIs//{*}coordinates")],
            )
            for polygon in place.iterfind(".//{*}Polygon")
        ]
        other = shapely.Point() if place.find(".//{*}Point") is not None else shapely.LineString()
        found.shapes.append(shapely.MultiPolygon(polygons) if polygons else other)
        values = {"name": place.findtext("{*}name")}
        values |= {d.get("name", ""): d.findtext("{*}value") for d in place.iterfind(".//{*}Data")}
        values |= {d.get("name", ""): d.text for d in place.iterfind(".//{*}SimpleData")}
        found.attributes.append(values)
    return found


def _zipped(name: str, archive: zipfile.ZipFile) -> Features:
    members = {
        m.lower(): m for m in archive.namelist() if not PurePosixPath(m).name.startswith("._")
    }
    layers = [member for member in members if member.endswith((".shp", ".kml"))]
    if len(layers) != 1:
        held = quoted(layers) or "none"
        raise InputError(f"{name} must hold one shapefile or KML file, and it holds {held}.")

    def content(member: str) -> bytes:
        if archive.getinfo(members[member]).file_size > 4 * limits.BOUNDARY_BYTES:
            raise InputError(f"{name} unpacks to more than the limit for a boundary.")
        return archive.read(members[member])

    if layers[0].endswith(".kml"):
        if (kml := content(layers[0])).startswith(b"PK"):
            raise InputError(f"{name} holds another archive. Unpack it first.")
        return read_features(name, kml)
    stem = layers[0].removesuffix(".shp")
    endings = [end for end in (".shp", ".shx", ".dbf", ".prj", ".cpg") if stem + end in members]
    parts = {ending: content(stem + ending) for ending in endings}
    if ".shx" not in parts or not parts[".shp"].startswith(_SHAPEFILE):
        raise InputError(f"{name} needs a sound .shp file with its .shx, .dbf and .prj files.")
    return _through_gdal(name, parts)


def _geopackage(name: str, content: bytes) -> Features:
    """Views and virtual tables could read other files; the spatial index is the one exception."""
    # Bytes 18 and 19 ask for a write-ahead log, which a database in memory cannot have.
    content = content[:18] + b"\x01\x01" + content[20:]
    with closing(sqlite3.connect(":memory:")) as database:
        database.deserialize(content)
        schema = database.execute("SELECT type, name, rootpage, sql FROM sqlite_master").fetchall()
    for kind, table, page, sql in schema:
        index = f'create virtual table "{table}" using rtree(id, minx, maxx, miny, maxy)'.lower()
        if kind == "view" or (kind == "table" and not page and sql.lower() != index):
            raise InputError(f"{name} holds a view or a virtual table. Export the polygons alone.")
    if content[68:70] != b"GP" or "gpkg_contents" not in {row[1] for row in schema}:
        raise InputError(f"{name} is a database, but not a GeoPackage.")
    return _through_gdal(name, {".gpkg": content})


def _through_gdal(name: str, parts: dict[str, bytes]) -> Features:
    import pyogrio

    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, "boundary" + ending) for ending in parts]
        for path, content in zip(paths, parts.values(), strict=True):
            path.write_bytes(content)
        layers = [(layer, kind) for layer, kind in pyogrio.list_layers(paths[0]) if kind]
        areas = [layer for layer, kind in layers if "Point" not in kind and "Line" not in kind]
        if len(areas) > 1:
            raise InputError(f"{name} has several layers, {quoted(areas)}. Export one of them.")
        meta, _, shapes, columns = pyogrio.raw.read(paths[0], layer=(areas or layers[0])[0])
    fields = dict(zip(meta["fields"], (column.tolist() for column in columns), strict=True))
    rows = [{field: values[i] for field, values in fields.items()} for i in range(len(shapes))]
    return Features(list(shapely.from_wkb(shapes)), rows, meta["crs"])
