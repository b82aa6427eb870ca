"""KML and GPX, as forgivingly as Google Earth reads them."""

import codecs
import json
import re
from contextlib import suppress
from itertools import islice
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import shapely

from mrvcore.errors import InputError
from mrvcore.inputs.maps.layers.layer import LONLAT_CODE, Layer, polygon_of, read_shape

_MOST_FOLDERS = 200


def decoded(content: bytes) -> str:
    """Editors save in Unicode and leave the old declaration standing, so that is tried first."""
    with suppress(UnicodeDecodeError):
        return content.decode(json.detect_encoding(content)).strip()
    declaration = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", content)
    if declaration:
        with suppress(LookupError, UnicodeDecodeError):
            encoding = codecs.lookup(declaration[1].decode()).name
            if encoding != "iso8859-1":  # which in practice means cp1252
                return content.decode(encoding).strip()
    return content.decode("cp1252", "replace").strip()


def parsed(file_name: str, text: str) -> Element:
    """The XML without namespaces, since many writers use a prefix that they never declare."""

    def refuse_entity(*_: object) -> None:
        raise InputError(
            f"{file_name} defines entities, which may name other files. Export it again."
        )

    builder = TreeBuilder()
    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda tag, values: builder.start(_without_prefix(tag), values)
    parser.EndElementHandler = lambda tag: builder.end(_without_prefix(tag))
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = refuse_entity
    parser.Parse(text, True)
    return builder.close()


def _without_prefix(tag: str) -> str:
    return tag.rpartition(":")[2]


def markup_layers(file_name: str, text: str) -> list[Layer]:
    """A layer of all the features, and then one for each folder that has a name."""
    root = parsed(file_name, text)
    if root.tag == "gpx":
        return [_waypoints(root)]
    shapes = {placemark: read_shape(_shape, placemark) for placemark in root.iter("Placemark")}
    attributes = {placemark: _attributes(placemark) for placemark in shapes}

    def layer_of(holder: Element, title: str) -> Layer:
        placemarks = list(holder.iter("Placemark"))
        return Layer.of(
            title,
            [shapes[placemark] for placemark in placemarks],
            [attributes[placemark] for placemark in placemarks],
            LONLAT_CODE,
            is_folder=holder is not root,
        )

    layers = [layer_of(root, "")]
    for folder in islice(root.iter("Folder"), _MOST_FOLDERS):
        title = folder.findtext("name", "").strip()
        if title:
            layers.append(layer_of(folder, title))
    return layers


def _shape(placemark: Element) -> shapely.Geometry | None:
    """Its polygons, or else its points. Nothing here needs lines, so they stay empty."""
    polygons = [_polygon(element) for element in placemark.iter("Polygon")]
    if polygons:
        return shapely.MultiPolygon(polygons)
    points = []
    for element in placemark.iterfind(".//Point/coordinates"):
        points += _corners(element)
    if len(points) == 1:
        return shapely.Point(points[0])
    if points:
        return shapely.MultiPoint(points)
    if placemark.find(".//coordinates") is None:
        return None
    return shapely.LineString()


def _polygon(element: Element) -> shapely.Geometry:
    outline = _corners(element.findall("outerBoundaryIs//coordinates")[0])
    holes = [_corners(hole) for hole in element.iterfind("innerBoundaryIs//coordinates")]
    return polygon_of([outline, *holes])


def _corners(element: Element) -> list[list[float]]:
    """KML writes "x,y,z x,y,z". The heights are dropped."""
    corners = re.sub(r"\s*,\s*", ",", element.text or "").split()
    return [list(map(float, corner.split(",")[:2])) for corner in corners]


def _attributes(placemark: Element) -> dict[str, str | None]:
    attributes = {"name": placemark.findtext("name")}
    for element in placemark.iter("Data"):
        attributes[element.get("name", "")] = element.findtext("value")
    for element in placemark.iter("SimpleData"):
        attributes[element.get("name", "")] = element.text
    return attributes


def _waypoints(root: Element) -> Layer:
    shapes = []
    attributes = []
    for waypoint in root.iter("wpt"):
        shapes.append(shapely.Point(float(waypoint.attrib["lon"]), float(waypoint.attrib["lat"])))
        leaves = [element for element in waypoint.iterfind(".//*") if len(element) == 0]
        attributes.append({leaf.tag: leaf.text for leaf in leaves})
    return Layer("", shapes, attributes, LONLAT_CODE)
