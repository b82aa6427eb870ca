"""A synthetic project of several farms and its control sites, on the example farm's map."""

import json
from collections.abc import Iterable

import numpy as np
import shapely

from mrvcore.inputs import example
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.maps.raster import open_raster

_FARMS = ("Alder", "Birch", "Cedar", "Elm", "Hazel", "Larch")
_SOILS = ("sand", "sandy loam", "loam", "silt", "clay")


def farms() -> InputFile:
    """Six farms of four fields each, on five soils. They lie in a square from 0 to 1."""
    rows, columns = np.divmod(np.arange(24), 6)
    jitter = np.random.default_rng(4).uniform(-0.03, 0.03, (24, 2))
    centres = np.column_stack([0.1 + 0.16 * columns, 0.25 + 0.17 * rows]) + jitter
    land = shapely.box(0.1, 0.24, 0.9, 0.78).buffer(0.09)
    cells = shapely.voronoi_polygons(shapely.multipoints(centres), extend_to=land, ordered=True)
    fields, owners = shapely.get_parts(cells) & land, 3 * (rows < 2) + columns // 2
    holdings = [shapely.union_all(fields[owners == k]).buffer(-0.014) for k in range(6)]
    fields = shapely.buffer(fields, -0.001) & np.array(holdings)[owners]
    soils = (rows + 2 * columns) // 3
    names = ({"farm": _FARMS[f], "soil": _SOILS[s]} for f, s in zip(owners, soils, strict=True))
    return _file("synthetic_farms.geojson", fields, names)


def control_sites() -> InputFile:
    corners = ((0.04, 0.02), (0.4, 0.02), (0.08, 0.88), (0.76, 0.02), (0.6, 0.88))
    sites = (shapely.box(x, y, x + 0.2, y + 0.1) for x, y in corners)
    names = ({"site": f"Site {k + 1}", "soil": soil} for k, soil in enumerate(_SOILS))
    return _file("synthetic_control_sites.geojson", sites, names)


def _file(
    name: str, shapes: Iterable[shapely.Geometry], properties: Iterable[dict[str, str]]
) -> InputFile:
    with open_raster(example.raster()) as raster:
        corner, opposite = np.reshape(raster.footprint.bounds, (2, 2))
    placed = shapely.transform(
        list(shapes), lambda xy: (corner + xy * (opposite - corner)).round(7)
    )
    features = [
        {"type": "Feature", "properties": names, "geometry": shape.__geo_interface__}
        for shape, names in zip(placed, properties, strict=True)
    ]
    text = json.dumps({"type": "FeatureCollection", "features": features})
    return InputFile(name, text.encode(), generated=True)
