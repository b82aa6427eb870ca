"""Sampling points for a GIS and for a GPS."""

import json
from collections.abc import Callable
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from mrvcore.report.spreadsheets import Rows, csv_text


def geojson_text(points: Rows) -> str:
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [point["lon"], point["lat"]]},
            "properties": {name: point[name] for name in ("point", "stratum") if name in point},
        }
        for point in points
    ]
    return (
        json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False) + "\n"
    )


def gpx_text(points: Rows) -> str:
    root = Element(
        "gpx", version="1.1", creator="mrvcore", xmlns="http://www.topografix.com/GPX/1/1"
    )
    for point in points:
        waypoint = SubElement(root, "wpt", lat=f"{point['lat']:.7f}", lon=f"{point['lon']:.7f}")
        SubElement(waypoint, "name").text = str(point["point"])
        if "stratum" in point:
            SubElement(waypoint, "desc").text = "".join(
                filter(str.isprintable, str(point["stratum"]))
            )
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


POINT_FORMATS: dict[str, Callable[[Rows], str]] = {
    "csv": csv_text,
    "geojson": geojson_text,
    "gpx": gpx_text,
}
