"""GeoJSON: a collection of features, one feature, or a bare geometry."""

import json

import shapely
from shapely.geometry import shape

from mrvcore.inputs.maps.layers.layer import LONLAT_CODE, Layer


def geojson_layer(title: str, text: str) -> Layer:
    document = json.loads(text)
    if "features" in document:
        features = document["features"]
    elif "geometry" in document:
        features = [document]
    else:
        features = [{"geometry": document}]

    shapes = [_shape(feature["geometry"]) for feature in features]
    attributes = [dict(feature.get("properties") or {}) for feature in features]
    declaration = document.get("crs") or {}
    crs = declaration.get("properties", {}).get("name", LONLAT_CODE)
    return Layer(title, shapes, attributes, str(crs))


def _shape(geometry: dict[str, object] | None) -> shapely.Geometry | None:
    if not geometry:
        return None
    return shape(geometry)
