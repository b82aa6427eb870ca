"""Polygons inside polygons. The outer one may be the project, or only a frame around its fields."""

from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from mrvcore.arrays import Ints
from mrvcore.errors import InputError
from mrvcore.wording import listing, percent

Polygons = dict[int, shapely.Geometry]  # by the feature's number in the file, from 1
_INSIDE = 0.95  # the share of a polygon that must lie in another
_WELL_FILLED = 0.9  # a frame that its fields fill so well makes little difference


class SettledFrame(NamedTuple):
    polygons: Polygons  # that count as land
    warnings: list[str]
    has_frame: bool  # one polygon of the file surrounds all the others


def settle_frame(file_name: str, polygons: Polygons, frame: str | None) -> SettledFrame:
    """`frame` is the user's "keep" or "drop"."""
    numbers = np.array(list(polygons))
    shapes = np.array(list(polygons.values()))
    inner, outer = _nested_pairs(shapes)
    if not len(inner):
        return SettledFrame(polygons, [], has_frame=False)

    largest = int(shapely.area(shapes).argmax())
    surrounds_all = (outer == largest).sum() == len(shapes) - 1
    if surrounds_all:
        subject = f"Polygon {numbers[largest]} of {file_name}"
        if frame == "keep":
            return SettledFrame(polygons, [], has_frame=True)
        if frame == "drop":
            fields = dict(polygons)
            del fields[numbers[largest]]
            return SettledFrame(fields, [f"{subject} was left out as a frame."], has_frame=True)
        _require_well_filled(subject, shapes[largest], np.delete(shapes, largest))

    inside = listing(np.unique(numbers[inner]), most=8)
    around = listing(np.unique(numbers[outer]), most=8)
    warning = (
        f"In {file_name}, polygon {inside} lies inside polygon {around}. All the land of the outer "
        "one counts, once. If it is a frame, or the inner one is meant as a hole, mend the file."
    )
    return SettledFrame(polygons, [warning], has_frame=bool(surrounds_all))


def _nested_pairs(shapes: NDArray[np.object_]) -> tuple[Ints, Ints]:
    """The positions of the inner and of the outer polygon of each nested pair."""
    areas = shapely.area(shapes)
    pairs = shapely.STRtree(shapes).query(shapely.point_on_surface(shapes), "within")
    is_smaller = areas[pairs[0]] < areas[pairs[1]]
    inner, outer = pairs[:, is_smaller]
    overlaps = shapely.area(shapely.intersection(shapes[inner], shapes[outer]))
    is_nested = overlaps > _INSIDE * areas[inner]
    return inner[is_nested], outer[is_nested]


def _require_well_filled(
    subject: str, frame: shapely.Geometry, fields: NDArray[np.object_]
) -> None:
    filled_share = shapely.union_all(fields).area / frame.area
    if filled_share < _WELL_FILLED:
        raise InputError(
            f"{subject} overlaps all the others, which fill {percent(filled_share)} of it. Keep it "
            "if all its land is in the project, or drop it if it is only a frame around the "
            "fields.",
            remedy="frame",
        )
