"""KML and GPX, as forgivingly as Google Earth reads them."""

import codecs
import json
import re
from contextlib import suppress
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import shapely

from mrvcore.errors import InputError
from mrvcore.inputs.maps.layer import LONLAT_CODE, Layer


def decoded(content: bytes) -> str:
    """Editors save in Unicode and leave the old declaration standing, so that is tried first."""
    with suppress(UnicodeDecodeError):
        return content.decode(json.detect_encoding(content)).strip()
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", content)
    with suppress(LookupError, UnicodeDecodeError):
        if declared and (codec := codecs.lookup(declared[1].decode()).name) != "iso8859-1":
            return content.decode(codec).strip()
    return content.decode("cp1252", "replace").strip()


def markup_layers(name: str, text: str) -> list[Layer]:
    root = parsed(name, text)
    if root.tag == "gpx":
        return [_waypoints(root)]
    features = {place: (_shape(place), _values(place)) for place in root.iter("Placemark")}

    def layer(holder: Element, title: str) -> Layer:
        inside = [features[place] for place in holder.iter("Placemark")]
        shapes, attributes = [shape for shape, _ in inside], [values for _, values in inside]
        return Layer(title, shapes, attributes, LONLAT_CODE, is_folder=holder is not root)

    folders = [(folder, folder.findtext("name", "").strip()) for folder in root.iter("Folder")]
    return [layer(root, ""), *(layer(folder, title) for folder, title in folders[:200] if title)]


def parsed(name: str, text: str) -> Element:
    """Without namespaces, since many writers use a prefix that they never declare."""

    def refuse(*_: object) -> None:
        raise InputError(f"{name} defines entities, which may name other files. Export it again.")

    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.StartElementHandler = lambda tag, values: builder.start(tag.rpartition(":")[2], values)
    parser.EndElementHandler = lambda tag: builder.end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = refuse
    parser.Parse(text, True)
    return builder.close()


def _corners(element: Element) -> list[list[float]]:
    corners = re.sub(r"\s*,\s*", ",", element.text or "").split()
    return [[float(part) for part in corner.split(",")[:2]] for corner in corners]


def _shape(place: Element) -> shapely.Geometry | None:
    polygons = [
        shapely.Polygon(
            _corners(polygon.findall("outerBoundaryIs//coordinates")[0]),
            [_corners(hole) for hole in polygon.iterfind("innerBoundaryIs//coordinates")],
        )
        for polygon in place.iter("Polygon")
    ]
    if polygons:
        return shapely.MultiPolygon(polygons)
    if points := [xy for point in place.iterfind(".//Point/coordinates") for xy in _corners(point)]:
        return shapely.Point(points[0]) if len(points) == 1 else shapely.MultiPoint(points)
    return None if place.find(".//coordinates") is None else shapely.LineString()


def _values(place: Element) -> dict[str, str | None]:
    values = {"name": place.findtext("name")}
    values |= {data.get("name", ""): data.findtext("value") for data in place.iter("Data")}
    return values | {data.get("name", ""): data.text for data in place.iter("SimpleData")}


def _waypoints(root: Element) -> Layer:
    points = list(root.iter("wpt"))
    shapes = [shapely.Point(float(p.attrib["lon"]), float(p.attrib["lat"])) for p in points]
    values = [{e.tag: e.text for e in p.iter() if e is not p and not len(e)} for p in points]
    return Layer("", shapes, values, LONLAT_CODE)
