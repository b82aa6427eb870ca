"""A layer's features as valid polygons, and what had to be left out or repaired on the way."""

import math

import numpy as np
import shapely
from pyproj import CRS

from mrvcore.errors import InputError
from mrvcore.inputs.maps import coordinates
from mrvcore.inputs.maps.frames import Polygons
from mrvcore.inputs.maps.layers.layer import Layer
from mrvcore.wording import counted, listing, rounded

_SAME_AREA = 1e-6  # as a share
_MOST_NAMED = 8


def require_readable(file_name: str, layer: Layer) -> None:
    """An unreadable feature may be project land, so it cannot just be left out."""
    faults = dict(layer.unreadable)
    corners, owners = shapely.get_coordinates(layer.shapes, return_index=True)
    for index in np.unique(owners[~np.isfinite(corners).all(axis=1)]).tolist():
        faults[index + 1] = "a corner has no coordinates"
    if faults:
        numbers = sorted(faults)
        raise InputError(
            f"Feature {_titles(layer, numbers)} of {file_name} cannot be read: "
            f"{faults[numbers[0]]}. Mend or delete it in a GIS, and export the file again."
        )


def valid_polygons(file_name: str, shapes: list[shapely.Geometry | None]) -> Polygons:
    """The features that have an area."""
    polygons = {}
    for number, shape in enumerate(shapes, start=1):
        if not shape:
            continue
        valid = shapely.make_valid(
            shapely.force_2d(shape), method="structure", keep_collapsed=False
        )
        polygon = shapely.union_all([part for part in shapely.get_parts(valid) if part.area > 0])
        if polygon.area > 0:
            polygons[number] = polygon
    if not polygons:
        raise InputError(f"The polygons in {file_name} have no area. Export it again.")
    return polygons


def repair_warnings(file_name: str, layer: Layer, polygons: Polygons, crs: CRS) -> list[str]:
    """A repair is told only if it changed an area. Parts that merely touch are simply joined."""
    warnings = []
    skipped = [number for number in range(1, len(layer.shapes) + 1) if number not in polygons]
    if skipped:
        warnings.append(
            f"{file_name} has {counted(len(skipped), 'feature')} with no area, left out: "
            f"number {_titles(layer, skipped)}."
        )

    stored_areas = shapely.area(layer.shapes)
    changed = [
        number
        for number, polygon in polygons.items()
        if not math.isclose(polygon.area, stored_areas[number - 1], rel_tol=_SAME_AREA)
    ]
    if changed:
        repaired = shapely.GeometryCollection([polygons[number] for number in changed])
        plane = coordinates.equal_area_crs(polygons[changed[0]], crs)
        after = coordinates.reprojected(repaired, crs, plane).area / coordinates.HECTARE
        before = after * sum(stored_areas[number - 1] for number in changed) / repaired.area
        step = min(abs(after - before), 1)
        warnings.append(
            f"Polygon {_titles(layer, changed)} of {file_name} crosses itself, overlaps itself or "
            f"has a hole outside it. The repair changed its area from {rounded(before, step)} ha, "
            f"as the corners are stored, to {rounded(after, step)} ha."
        )
    return warnings


def _titles(layer: Layer, numbers: list[int]) -> str:
    return listing(map(layer.feature_title, numbers), most=_MOST_NAMED)
