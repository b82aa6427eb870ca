"""Sampling points for a spreadsheet, a GIS and a GPS. Users' names stay text in each."""

from __future__ import annotations

import html
import json
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from mrvcore.report.spreadsheets import Rows, csv_text

if TYPE_CHECKING:
    from mrvcore.fieldwork.placement import Sample

Point = Mapping[str, object]
_KML_COLOURS = {"main": "ff00d7ff", "spare": "ffffffff"}  # alpha, blue, green, red


def point_rows(sample: Sample, *, whole: bool = False) -> list[dict[str, object]]:
    """With an empty `soc` for the results. Unless `whole`, a plain simple sample has no stratum."""
    land, points = sample.strata.land, sample.points.assign(soc=None)
    stratified = whole or not sample.strata.plain or bool(land.zones[0].label)
    columns = ["point", "lon", "lat", *["stratum", "stratum_area"] * stratified, "soc"]
    columns += ["farm"] * land.has_farms + ["spare"] * (sample.spares > 0)
    return list(points[columns].to_dict("records"))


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
    return (
        json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False) + "\n"
    )


def gpx_text(points: Rows) -> str:
    root = Element(
        "gpx", version="1.1", creator="mrvcore", xmlns="http://www.topografix.com/GPX/1/1"
    )
    for point in points:
        waypoint = SubElement(root, "wpt", lat=f"{point['lat']:.7f}", lon=f"{point['lon']:.7f}")
        spare = point.get("spare")
        for tag, text in (
            ("name", point["point"]),
            ("cmt", point.get("farm")),
            ("desc", point.get("stratum")),
            ("sym", "spare" in point and ("Flag, Red" if spare else "Flag, Blue")),
            ("type", spare and f"spare {spare}"),
        ):
            if text:
                _add(waypoint, tag, text)
    return _xml(root)


def kml_text(points: Rows) -> str:
    """A folder for each farm."""
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document, folders = SubElement(root, "Document"), dict[object, Element]()
    _add(document, "name", "Sampling points")
    for kind, colour in _KML_COLOURS.items():
        _add(SubElement(SubElement(document, "Style", id=kind), "IconStyle"), "color", colour)
    for point in points:
        if (farm := point.get("farm")) and farm not in folders:
            folders[farm] = SubElement(document, "Folder")
            _add(folders[farm], "name", farm)
        _add_placemark(folders.get(farm, document), point)
    return _xml(root)


def _add_placemark(folder: Element, point: Point) -> None:
    place = SubElement(folder, "Placemark")
    facts = {name: value for name, value in _properties(point).items() if value is not None}
    _add(place, "name", point["point"])
    # Viewers read a description as HTML.
    lines = (html.escape(f"{name}: {value}") for name, value in facts.items())
    _add(place, "description", "<br>".join(lines))
    _add(place, "styleUrl", "#spare" if point.get("spare") else "#main")
    data = SubElement(place, "ExtendedData")
    for name, value in facts.items():
        _add(SubElement(data, "Data", name=name), "value", value)
    _add(SubElement(place, "Point"), "coordinates", f"{point['lon']:.7f},{point['lat']:.7f}")


def _properties(point: Point) -> dict[str, object]:
    return {name: value for name, value in point.items() if name not in ("lon", "lat", "soc")}


def _add(parent: Element, tag: str, value: object) -> None:
    """XML has no way to hold most control characters."""
    letters = (" " if letter.isspace() else letter for letter in str(value))
    SubElement(parent, tag).text = "".join(filter(str.isprintable, letters))


def _xml(root: Element) -> str:
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


POINT_FORMATS: dict[str, Callable[[Rows], str]] = {
    "csv": csv_text,
    "geojson": geojson_text,
    "gpx": gpx_text,
    "kml": kml_text,
}
