"""The fields of a boundary, for a design that draws fields first."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError
from mrvcore.fieldwork.asking.options import EACH_POLYGON, ZoneDivision
from mrvcore.inputs.cells import MISSING_LABELS, key, respelled
from mrvcore.inputs.maps import coordinates
from mrvcore.inputs.maps.boundary import Boundary
from mrvcore.sampling.polygons import valid
from mrvcore.wording import listing, quoted


@dataclass(frozen=True, eq=False)
class FieldRegister:
    """Every field, in the order of their farms and names. The shapes include the edges."""

    farms: list[str]
    names: list[str]
    shapes: list[shapely.Geometry]

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.shapes)

    @cached_property
    def numbers(self) -> dict[tuple[str, str], int]:
        """Each field's number, by its farm and name."""
        return {pair: k for k, pair in enumerate(zip(self.farms, self.names, strict=True))}

    def at(self, places: Floats) -> Ints:
        """The number of each place's field. Land that two fields cover belongs to the first."""
        # The nearest, since a place may miss its field by a hair where outlines were subdivided.
        place_numbers, field_numbers = self._tree.query_nearest(shapely.points(places))
        numbers = np.full(len(places), len(self.shapes))
        np.minimum.at(numbers, place_numbers, field_numbers)
        return numbers

    def land_of(self, number: int) -> shapely.Geometry:
        """The field without the land that belongs to an earlier one."""
        land = valid(self.shapes[number])
        for neighbour in sorted(self._tree.query(land)):
            if neighbour < number:
                land = land.difference(valid(self.shapes[neighbour]))
        return land


def register_fields(boundary: Boundary, division: ZoneDivision) -> FieldRegister:
    """Each polygon is a field, unless an attribute gives several on one farm the same name."""
    farms = [""] * len(boundary.polygons)
    if division.farm:
        farms = _names(boundary, division.farm, remedy="farm")
    names = _names(boundary, division.field or EACH_POLYGON, remedy="field")

    together = shapely.GeometryCollection(boundary.polygons)
    flat = shapely.get_parts(coordinates.reprojected(together, boundary.crs, boundary.equal_area))
    polygons = defaultdict(list)
    for farm, name, polygon in zip(farms, names, flat, strict=True):
        polygons[farm, name].append(polygon)
    if len(polygons) == 1:
        raise InputError(
            f"{boundary.name} holds a single field, so there are none to choose from. Give each "
            "field a polygon and a name of its own, or draw points without fields.",
            remedy="points-per-field",
        )

    ordered = sorted(polygons, key=lambda pair: [_natural_order(name) for name in pair])
    return FieldRegister(
        farms=[farm for farm, _ in ordered],
        names=[name for _, name in ordered],
        shapes=[_united(polygons[pair]) for pair in ordered],
    )


def tells_polygons_apart(boundary: Boundary, attribute: str, farm: str | None = None) -> bool:
    """Whether every polygon has a value of the attribute that no other on its farm has."""
    names = [key(name) for name in boundary.attributes[attribute]]
    if not set(names).isdisjoint(MISSING_LABELS):
        return False
    farms = [""] * len(names)
    if farm:
        farms = [key(name) for name in boundary.attributes[farm]]
    return len(set(zip(farms, names, strict=True))) == len(names)


def _united(polygons: list[shapely.Geometry]) -> shapely.Geometry:
    if len(polygons) == 1:
        return polygons[0]
    return shapely.union_all(valid(polygons))


def _names(boundary: Boundary, attribute: str, *, remedy: str) -> list[str]:
    """Each polygon's value of the attribute, or else its number.

    A number reads "Polygon 7", since a crew would take "Field 7" for the farmer's own name.
    """
    spelling = boundary.attribute(attribute)
    if spelling is None and attribute == EACH_POLYGON:
        return [f"Polygon {k + 1}" for k in range(len(boundary.polygons))]
    if spelling is None:
        others = quoted(boundary.attributes) or "none"
        message = f"{boundary.name} has no attribute {quoted([attribute])}; it has {others}."
        raise InputError(message, remedy=remedy)

    names = respelled(boundary.attributes[spelling])
    unnamed = [k for k, name in enumerate(names, start=1) if name.lower() in MISSING_LABELS]
    if unnamed:
        message = f"Polygon {listing(unnamed)} of {boundary.name} has no {spelling}. Give it one."
        raise InputError(message, remedy=remedy)
    return names


def _natural_order(name: str) -> str:
    """
    >>> sorted(["Field 10", "field 9"], key=_natural_order)
    ['field 9', 'Field 10']
    """
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), name.casefold())
