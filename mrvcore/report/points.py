"""Sampling points for a spreadsheet, a GIS and a GPS. Users' names stay text in each."""

from __future__ import annotations

import html
import json
import re
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from mrvcore.report.spreadsheets import Rows, csv_text

if TYPE_CHECKING:  # the map libraries are slow to import, and `sample --help` does not need them
    from mrvcore.fieldwork.drawing.placement import PointSample

Point = Mapping[str, object]
# Google Earth's own icons, which differ in shape and in colour. Other viewers use the tint.
_KML_ICONS = {
    "main": "https://maps.google.com/mapfiles/kml/paddle/wht-circle.png",
    "spare": "https://maps.google.com/mapfiles/kml/shapes/open-diamond.png",
}
_KML_TINTS = {"main": "ff00d7ff", "spare": "ffffff00"}  # alpha, blue, green, red


def point_rows(sample: PointSample, *, always_strata: bool = False) -> list[dict[str, object]]:
    """A row for each point, with an empty `soc` for the result.

    A simple random sample in the boundary as it is has no columns of strata, unless they are asked.
    """
    land = sample.strata.land
    is_simple = sample.strata.plain and not land.zones[0].label
    columns = ["point", "lon", "lat"]
    if always_strata or not is_simple:
        columns += ["stratum", "stratum_area"]
    columns.append("soc")
    if land.has_farms:
        columns.append("farm")
    if sample.has_clusters:
        columns += ["field", "draw"]
    if sample.points_per_field:
        columns.append("patch")
    if sample.spares:
        columns.append("spare")
    return list(sample.points.sort_index().assign(soc=None)[columns].to_dict("records"))


def geojson_text(points: Rows) -> str:
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [point["lon"], point["lat"]]},
            "properties": _properties(point),
        }
        for point in points
    ]
    return feature_collection(features)


def feature_collection(features: Rows) -> str:
    collection = {"type": "FeatureCollection", "features": features}
    return json.dumps(collection, ensure_ascii=False) + "\n"


def gpx_text(points: Rows) -> str:
    namespace = "http://www.topografix.com/GPX/1/1"
    root = Element("gpx", version="1.1", creator="mrvcore", xmlns=namespace)
    for point in points:
        _add_waypoint(root, point)
    return _xml(root)


def _add_waypoint(root: Element, point: Point) -> None:
    waypoint = SubElement(root, "wpt", lat=f"{point['lat']:.7f}", lon=f"{point['lon']:.7f}")
    _add_text(waypoint, "name", point["point"])
    place_names = [str(point[name]) for name in ("farm", "field") if point.get(name)]
    if place_names:
        _add_text(waypoint, "cmt", ", ".join(dict.fromkeys(place_names)))
    if point.get("stratum"):
        _add_text(waypoint, "desc", point["stratum"])
    if point.get("spare"):
        _add_text(waypoint, "sym", "Flag, Red")
        _add_text(waypoint, "type", f"spare {point['spare']}")
    elif "spare" in point:
        _add_text(waypoint, "sym", "Flag, Blue")


def kml_text(points: Rows) -> str:
    """Each farm's points go into a folder."""
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    _add_text(document, "name", "Sampling points")
    for kind, icon in _KML_ICONS.items():
        style = SubElement(SubElement(document, "Style", id=kind), "IconStyle")
        _add_text(style, "color", _KML_TINTS[kind])
        _add_text(SubElement(style, "Icon"), "href", icon)

    folders: dict[object, Element] = {}
    for point in points:
        farm = point.get("farm")
        if farm and farm not in folders:
            folders[farm] = SubElement(document, "Folder")
            _add_text(folders[farm], "name", farm)
        _add_placemark(folders.get(farm, document), point)
    return _xml(root)


def _add_placemark(folder: Element, point: Point) -> None:
    place = SubElement(folder, "Placemark")
    facts = {name: value for name, value in _properties(point).items() if value is not None}
    _add_text(place, "name", point["point"])
    # Viewers read a description as HTML.
    lines = [html.escape(f"{name}: {value}") for name, value in facts.items()]
    _add_text(place, "description", "<br>".join(lines))
    _add_text(place, "styleUrl", "#spare" if point.get("spare") else "#main")
    extended_data = SubElement(place, "ExtendedData")
    for name, value in facts.items():
        _add_text(SubElement(extended_data, "Data", name=name), "value", value)
    _add_text(SubElement(place, "Point"), "coordinates", f"{point['lon']:.7f},{point['lat']:.7f}")


def _properties(point: Point) -> dict[str, object]:
    return {name: value for name, value in point.items() if name not in ("lon", "lat", "soc")}


def _add_text(parent: Element, tag: str, value: object) -> None:
    """XML has no way to hold most control characters, so they are left out."""
    text = str(value)
    if not text.isprintable():
        text = "".join(filter(str.isprintable, re.sub(r"\s", " ", text)))
    SubElement(parent, tag).text = text


def _xml(root: Element) -> str:
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


POINT_FORMATS: dict[str, Callable[[Rows], str]] = {
    "csv": csv_text,
    "geojson": geojson_text,
    "gpx": gpx_text,
    "kml": kml_text,
}
