"""GML 2 and 3, as a GIS or a web feature service writes them: points, and straight-edged polygons.

GDAL is not asked. It reads a word among the coordinates as 0, passes over a linked part in silence,
and takes some XML for a list of other files to open.
"""

import re
from collections import defaultdict
from functools import partial
from xml.etree.ElementTree import Element

import shapely

from mrvcore.errors import InputError
from mrvcore.inputs.maps import coordinates
from mrvcore.inputs.maps.layers.layer import LONLAT_CODE, Layer, polygon_of, read_shape
from mrvcore.inputs.maps.layers.markup import parsed

_MEMBERS = ("member", "featureMember", "featureMembers")
_POLYGONS = ("Polygon", "PolygonPatch")
_OUTLINES = ("exterior", "outerBoundaryIs")
_HOLES = ("interior", "innerBoundaryIs")
_NOT_STRAIGHT = re.compile(r"Arc.*|Circle.*|.*Spline|Bezier|Clothoid|OrientableCurve")
_EPSG_CODE = re.compile(r"(?i)epsg.*\D(\d+)$")
# Named in these ways, a system keeps the order of its own axes, such as latitude first.
_KEEPS_AXIS_ORDER = re.compile(r"(?i)urn:|https?://www.opengis.net/def/crs/")


def gml_layers(file_name: str, text: str) -> list[Layer]:
    """A layer for each kind of feature."""
    root = parsed(file_name, text)
    features_by_kind = defaultdict(list)
    for member in root.iter():
        if member.tag in _MEMBERS:
            for feature in member:
                features_by_kind[feature.tag].append(feature)
    features_by_kind.pop("FeatureCollection", None)  # its own members are among the rest
    return [_layer(file_name, root, kind, features) for kind, features in features_by_kind.items()]


def _layer(file_name: str, root: Element, kind: str, features: list[Element]) -> Layer:
    names = _system_names(features) or _system_names(root.findall("boundedBy"))
    if len(names) > 1:
        raise InputError(f"{file_name} mixes coordinate systems. Export it again in one.")
    crs = None
    is_north_first = False
    if names:
        crs, is_north_first = _system(names[0])
    shapes = [read_shape(partial(_shape, is_north_first), feature) for feature in features]
    return Layer.of(kind, shapes, [_attributes(feature) for feature in features], crs)


def _system_names(elements: list[Element]) -> list[str]:
    names = (part.get("srsName") for element in elements for part in element.iter())
    return list(dict.fromkeys(filter(None, names)))


def _system(name: str) -> tuple[str, bool]:
    """The system's code, and whether its coordinates are stored with the northing first."""
    if name.endswith("CRS84"):
        return LONLAT_CODE, False
    number = _EPSG_CODE.search(name)
    if not number:
        return name, False
    code = f"EPSG:{number[1]}"
    if not _KEEPS_AXIS_ORDER.match(name):
        return code, False
    first, second, *_ = coordinates.parse_crs(code, "boundary-crs").axis_info
    return code, (first.direction, second.direction) == ("north", "east")


def _shape(is_north_first: bool, feature: Element) -> shapely.Geometry | None:
    """Its polygons, or else its points. Nothing here needs lines, so they stay empty."""
    dimension = _dimension(feature)
    polygons = [part for part in feature.iter() if part.tag in _POLYGONS]
    points = [_corners(part, dimension)[0] for part in feature.iter("Point")]
    _require_whole(feature)
    if polygons:
        shape = shapely.MultiPolygon([_polygon(part, dimension) for part in polygons])
    elif len(points) == 1:
        shape = shapely.Point(points[0])
    elif points:
        shape = shapely.MultiPoint(points)
    elif feature.find(".//posList") is not None or feature.find(".//LineString") is not None:
        return shapely.LineString()
    else:
        return None
    if is_north_first:
        return shapely.transform(shape, lambda corners: corners[:, ::-1])
    return shape


def _dimension(feature: Element) -> int:
    for part in feature.iter():
        if part.tag != "Envelope" and "srsDimension" in part.attrib:
            return int(part.attrib["srsDimension"])
    return 2


def _require_whole(feature: Element) -> None:
    for part in feature.iter():
        is_link = any(name.endswith("href") for name in part.attrib)
        if is_link and part.tag in ("surfaceMember", "curveMember", "polygonMember"):
            raise ValueError("a part of it is only a link")


def _polygon(element: Element, dimension: int) -> shapely.Geometry:
    if any(_NOT_STRAIGHT.fullmatch(part.tag) for part in element.iter()):
        raise ValueError("it has curved edges, which a GeoPackage can hold")
    outlines = [ring for ring in element if ring.tag in _OUTLINES]
    holes = [ring for ring in element if ring.tag in _HOLES]
    return polygon_of([_corners(ring, dimension) for ring in [outlines[0], *holes]])


def _corners(element: Element, dimension: int) -> list[list[float]]:
    """All the positions within an element, in order. Heights are dropped."""
    corners = []
    for part in element.iter():
        words = (part.text or "").split()
        if part.tag == "coordinates":  # "x,y x,y"
            corners += [word.split(",")[:2] for word in words]
        elif part.tag == "pos":
            corners.append(words[:2])
        elif part.tag == "posList":  # "x y x y"
            if len(words) % dimension:
                raise ValueError("a corner lacks a coordinate")
            corners += [words[start : start + 2] for start in range(0, len(words), dimension)]
    return [[float(x), float(y)] for x, y in corners]


def _attributes(feature: Element) -> dict[str, str | None]:
    return {part.tag: part.text for part in feature if len(part) == 0}
