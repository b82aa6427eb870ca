"""A synthetic project of several farms and its control sites, on the example farm's map.

The shapes are made in a square from 0 to 1, which is then laid over the map.
"""

import json
from collections.abc import Iterable

import numpy as np
import shapely

from mrvcore.inputs import example
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.maps.raster import open_raster

_FARMS = ("Alder", "Birch", "Cedar", "Elm", "Hazel", "Larch")
_SOILS = ("sand", "sandy loam", "loam", "silt", "clay")
_SITE_CORNERS = ((0.04, 0.02), (0.4, 0.02), (0.08, 0.88), (0.76, 0.02), (0.6, 0.88))


def farms() -> InputFile:
    """Six farms of four fields each, on five soils."""
    rows, columns = np.divmod(np.arange(24), 6)
    jitter = np.random.default_rng(4).uniform(-0.03, 0.03, (24, 2))
    centres = np.column_stack([0.1 + 0.16 * columns, 0.25 + 0.17 * rows]) + jitter
    land = shapely.box(0.1, 0.24, 0.9, 0.78).buffer(0.09)
    cells = shapely.voronoi_polygons(shapely.multipoints(centres), extend_to=land, ordered=True)
    fields = shapely.get_parts(cells) & land

    # A lane runs between the farms, and a hedge between the fields.
    farm_of_field = np.where(rows < 2, 3, 0) + columns // 2
    holdings = [shapely.union_all(fields[farm_of_field == k]).buffer(-0.014) for k in range(6)]
    fields = shapely.buffer(fields, -0.001) & np.array(holdings)[farm_of_field]

    soil_of_field = (rows + 2 * columns) // 3
    attributes = [
        {"farm": _FARMS[farm], "soil": _SOILS[soil]}
        for farm, soil in zip(farm_of_field, soil_of_field, strict=True)
    ]
    return _geojson("synthetic_farms.geojson", fields, attributes)


def control_sites() -> InputFile:
    """One site on each soil."""
    sites = [shapely.box(x, y, x + 0.2, y + 0.1) for x, y in _SITE_CORNERS]
    attributes = [{"site": f"Site {k + 1}", "soil": soil} for k, soil in enumerate(_SOILS)]
    return _geojson("synthetic_control_sites.geojson", sites, attributes)


def _geojson(
    name: str, shapes: Iterable[shapely.Geometry], attributes: list[dict[str, str]]
) -> InputFile:
    with open_raster(example.raster()) as raster:
        corner, opposite = np.reshape(raster.footprint.bounds, (2, 2))
    size = opposite - corner
    placed = shapely.transform(list(shapes), lambda xy: (corner + xy * size).round(7))
    features = [
        {"type": "Feature", "properties": properties, "geometry": shape.__geo_interface__}
        for shape, properties in zip(placed, attributes, strict=True)
    ]
    text = json.dumps({"type": "FeatureCollection", "features": features})
    return InputFile(name, text.encode(), generated=True)
