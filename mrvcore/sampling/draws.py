"""Points with equal chances for equal areas, in polygons on an equal-area plane.

Released seeds depend on every use of the random generator here, and on the order of those uses.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely

from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError
from mrvcore.sampling.polygons import polygons_of, valid

MOST_TRIANGULATED = 200_000  # vertices of a polygon; the time grows faster than they do
_FIRST_BATCH = 1024
_LARGEST_BATCH = 2**19
_MOST_THROWS = 10**8
_MOST_THROWS_AT_ONCE = 200_000
_LEAST_FILL = 0.02  # of a box; below it, too many points would be thrown away


@dataclass(frozen=True, eq=False)
class Triangles:
    """Land as triangles. A draw picks triangles by area, and then a point in each."""

    corners: Floats  # [triangle, corner, x or y]
    areas: Floats

    @classmethod
    def of(cls, land: shapely.Geometry) -> Self:
        triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(valid(land)))
        closed_rings = shapely.get_coordinates(triangles).reshape(-1, 4, 2)
        return cls(closed_rings[:, :3], shapely.area(triangles))

    def draw(self, n: int, rng: np.random.Generator) -> Floats:
        """A mean of a triangle's corners with Dirichlet(1, 1, 1) weights is uniform within it."""
        chosen = rng.choice(len(self.areas), n, p=self.areas / self.areas.sum())
        corner_weights = rng.dirichlet([1, 1, 1], n)
        return np.asarray(np.einsum("ij,ijk->ik", corner_weights, self.corners[chosen]))


@dataclass(frozen=True, eq=False)
class Boxes:
    """Land as parts, each with the box around it, for rejection sampling."""

    parts: list[shapely.Geometry]
    bounds: Floats  # [part, west, south, east or north]

    @classmethod
    def of(cls, land: shapely.Geometry) -> Self:
        parts: list[shapely.Geometry] = []
        for polygon in polygons_of(land).geoms:
            parts.extend(_pieces_that_fill_boxes(polygon))
        shapely.prepare(parts)
        return cls(parts, shapely.bounds(parts))

    def draw(self, n: int, rng: np.random.Generator) -> Floats:
        """Pick boxes by area, throw a point into each, and keep those that hit their box's part."""
        parts = np.array(self.parts)
        corners = self.bounds[:, :2]
        sides = self.bounds[:, 2:] - corners
        box_areas = sides.prod(axis=1)
        ample_throws = int(1.2 * n * box_areas.sum() / shapely.area(parts).sum()) + 100
        throws = min(ample_throws, _MOST_THROWS_AT_ONCE)

        hits = np.empty((0, 2))
        while len(hits) < n:
            box = rng.choice(len(box_areas), throws, p=box_areas / box_areas.sum())
            thrown = corners[box] + sides[box] * rng.random((throws, 2))
            is_hit = shapely.contains_xy(parts[box], *thrown.T)
            hits = np.vstack([hits, thrown[is_hit]])
        return hits[:n]


def first_hits(
    land: Boxes, strata_at: Callable[[Floats], Ints], wanted: Ints, rng: np.random.Generator
) -> list[Floats]:
    """From one stream of random points in the land, the first `wanted` that fall in each stratum.

    The stream does not depend on what is wanted, so asking for more only lengthens each list.
    """
    hits = [np.empty((0, 2)) for _ in wanted]
    batch = _FIRST_BATCH
    thrown = 0
    while True:
        unfilled = [h for h, count in enumerate(wanted) if len(hits[h]) < count]
        if not unfilled:
            return hits
        thrown += batch
        if thrown > _MOST_THROWS:
            raise InputError("A stratum is too small to draw its points in. Merge it with another.")
        places = land.draw(batch, rng)
        strata = strata_at(places)
        for h in unfilled:
            hits[h] = np.vstack([hits[h], places[strata == h]])[: wanted[h]]
        batch = min(8 * batch, _LARGEST_BATCH)


def even_places(zones: Sequence[shapely.Geometry], count: int) -> Floats:
    """Places that stand for equal areas, to fit strata to. They are the same for every seed."""
    land = Boxes.of(shapely.GeometryCollection(zones))
    return land.draw(count, np.random.default_rng(0))


def _pieces_that_fill_boxes(
    polygon: shapely.Geometry, halvings_left: int = 10
) -> Iterator[shapely.Geometry]:
    """Halve a thin polygon, such as a ditch, until each piece fills a fair share of its box."""
    west, south, east, north = polygon.bounds
    fills_box = polygon.area >= _LEAST_FILL * (east - west) * (north - south)
    if fills_box or not halvings_left:
        if polygon.area > 0:
            yield polygon
        return
    for half in _halves(west, south, east, north):
        for piece in shapely.get_parts(polygons_of(valid(polygon).intersection(half))):
            yield from _pieces_that_fill_boxes(piece, halvings_left - 1)


def _halves(west: float, south: float, east: float, north: float) -> list[shapely.Geometry]:
    """A box, cut across its longer side."""
    if north - south > east - west:
        middle = (south + north) / 2
        return [shapely.box(west, south, east, middle), shapely.box(west, middle, east, north)]
    middle = (west + east) / 2
    return [shapely.box(west, south, middle, north), shapely.box(middle, south, east, north)]
