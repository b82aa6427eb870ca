"""A raster thinned for drawing."""

from dataclasses import dataclass

import numpy as np
from pyproj import CRS

from mrvcore.arrays import Floats
from mrvcore.inputs.maps.boundary import Boundary
from mrvcore.inputs.maps.coordinates import reprojected
from mrvcore.inputs.maps.raster import Raster

_SIDE = 200


@dataclass(frozen=True, eq=False)
class Preview:
    values: Floats
    x: Floats
    y: Floats
    crs: CRS


def preview(raster: Raster, boundary: Boundary | None) -> Preview:
    """The raster's values on a lattice over the boundary, or else over all of it."""
    shown = raster.footprint
    if boundary:
        shown = reprojected(boundary.shape, boundary.crs, raster.crs)
    west, south, east, north = shown.bounds
    step = max(east - west, north - south) / _SIDE
    x = np.arange(west, east, step) + step / 2
    y = np.arange(south, north, step) + step / 2
    values = raster.values_at(np.tile(x, len(y)), np.repeat(y, len(x)), raster.crs)
    return Preview(values.reshape(len(y), len(x)), x, y, raster.crs)
