"""GeoJSON: a collection of features, one feature, or a bare geometry."""

import json
from typing import Any

import shapely
from shapely.geometry import shape

from mrvcore.inputs.maps.layers.layer import LONLAT_CODE, Layer, polygon_of, read_shape


def geojson_layer(title: str, text: str) -> Layer:
    document = json.loads(text)
    if "features" in document:
        features = document["features"]
    elif "geometry" in document:
        features = [document]
    else:
        features = [{"geometry": document}]

    shapes = [read_shape(_shape, feature.get("geometry")) for feature in features]
    attributes = [dict(feature.get("properties") or {}) for feature in features]
    declaration = document.get("crs") or {}
    crs = declaration.get("properties", {}).get("name", LONLAT_CODE)
    return Layer.of(title, shapes, attributes, str(crs))


def _shape(geometry: dict[str, Any] | None) -> shapely.Geometry | None:
    if not geometry:
        return None
    if geometry["type"] == "Polygon":
        return polygon_of(geometry["coordinates"])
    if geometry["type"] == "MultiPolygon":
        return shapely.MultiPolygon([polygon_of(rings) for rings in geometry["coordinates"]])
    return shape(geometry)
