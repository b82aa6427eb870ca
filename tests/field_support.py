"""Small plots of land in UTM, and a short way to draw a campaign on them."""

import json
from dataclasses import fields

import numpy as np
import pyproj
import shapely

from mrvcore.analysis.request import RasterChoice
from mrvcore.fieldwork.asking.options import (
    Coring,
    DesignFlags,
    DrawSettings,
    StrataMaps,
    ZoneDivision,
)
from mrvcore.fieldwork.asking.request import BoundaryChoice, FieldRequest
from mrvcore.fieldwork.drawing.campaign import draw
from mrvcore.inputs.files import InputFile

WEST, NORTH = 500_000, 5_800_000  # the corner of `support.geotiff`, on the central meridian
HECTARES = 1e-4 / 0.9996**2  # in a square metre of the projection


def plots(*features, name="plots.geojson"):
    """From pairs of a shape and its attributes. Its x runs east and its y south, in metres."""
    placed = [
        {
            "type": "Feature",
            "properties": attributes,
            "geometry": shapely.transform(
                shape, lambda xy: xy * [1, -1] + [WEST, NORTH]
            ).__geo_interface__,
        }
        for shape, attributes in features
    ]
    crs = {"type": "name", "properties": {"name": "EPSG:32632"}}
    document = {"type": "FeatureCollection", "features": placed, "crs": crs}
    return InputFile(name, json.dumps(document).encode())


def metres(points):
    """The x and y of drawn points, as `plots` takes them."""
    to_utm = pyproj.Transformer.from_crs(4326, 32632, always_xy=True)
    x, y = to_utm.transform(np.asarray(points["lon"]), np.asarray(points["lat"]))
    return x - WEST, NORTH - y


def cells_under(points, values, cell=10):
    x, y = metres(points)
    return values[(y // cell).astype(int), (x // cell).astype(int)]


def drawn(boundary, n, *, control=None, pilot=None, **options):
    """The options are named like the flags of `mrvcore sample`."""

    def group(kind):
        return kind(**{f.name: options.pop(f.name) for f in fields(kind) if f.name in options})

    options |= {"n": n, "raster": tuple(map(RasterChoice, options.get("raster", ())))}
    if "classes" in options:
        options["classes"] = RasterChoice(options["classes"], use="classes")
    flags = group(DesignFlags)
    division = group(ZoneDivision)
    maps = group(StrataMaps)
    request = FieldRequest(
        design=flags.design(has_known_strata=bool(division.stratum or maps.classes)),
        boundary=BoundaryChoice(boundary),
        settings=group(DrawSettings),
        division=division,
        maps=maps,
        coring=group(Coring),
        pilot=pilot,
        control=control and BoundaryChoice(control),
        minimum_follows_standard=flags.minimum is None,
        **options,
    )
    return draw(request)


def areas_of(sample):
    return {stratum.name: stratum.area for stratum in sample.strata.members}
