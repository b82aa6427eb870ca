"""Points with equal chances for equal areas, in polygons on an equal-area plane."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely

from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError

MOST_TRIANGULATED = 200_000  # vertices of a polygon; the time grows faster than they do
_FIRST_BATCH, _LARGEST_BATCH, _MOST_THROWS = 1024, 2**19, 10**8
_LEAST_FILL = 0.02  # of a box; below it, too many points would be thrown away


@dataclass(frozen=True, eq=False)
class Triangles:
    """Pick triangles by area, then a point in each. Released seeds depend on every step here."""

    corners: Floats  # [triangle, corner, x or y]
    areas: Floats

    @classmethod
    def of(cls, land: shapely.Geometry) -> Self:
        triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(valid(land)))
        corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
        return cls(corners, shapely.area(triangles))

    def draw(self, n: int, rng: np.random.Generator) -> Floats:
        chosen = self.corners[rng.choice(len(self.areas), n, p=self.areas / self.areas.sum())]
        return np.asarray(np.einsum("ij,ijk->ik", rng.dirichlet([1, 1, 1], n), chosen))


@dataclass(frozen=True, eq=False)
class Boxes:
    """Throw points into the box around each part of the land, and keep those that hit that part."""

    parts: list[shapely.Geometry]
    bounds: Floats  # [part, west, south, east or north]

    @classmethod
    def of(cls, land: shapely.Geometry) -> Self:
        parts = [piece for part in polygons_of(land).geoms for piece in _snug(part)]
        shapely.prepare(parts)
        return cls(parts, shapely.bounds(parts))

    def draw(self, n: int, rng: np.random.Generator) -> Floats:
        corners, sides = self.bounds[:, :2], self.bounds[:, 2:] - self.bounds[:, :2]
        areas, parts, hits = sides.prod(axis=1), np.array(self.parts), np.empty((0, 2))
        throws = min(int(1.2 * n * areas.sum() / shapely.area(parts).sum()) + 100, 200_000)
        while len(hits) < n:
            box = rng.choice(len(areas), throws, p=areas / areas.sum())
            thrown = corners[box] + sides[box] * rng.random((len(box), 2))
            hits = np.vstack([hits, thrown[shapely.contains_xy(parts[box], *thrown.T)]])
        return hits[:n]


def first_hits(
    land: Boxes, sort: Callable[[Floats], Ints], wanted: Ints, rng: np.random.Generator
) -> list[Floats]:
    """Of one stream of points in the land, the first few that `sort` puts in each stratum.

    The stream does not depend on what is wanted, so asking for more only lengthens each list.
    """
    hits, batch, thrown = [np.empty((0, 2))] * len(wanted), _FIRST_BATCH, 0
    while lacking := [h for h, count in enumerate(wanted) if len(hits[h]) < count]:
        if (thrown := thrown + batch) > _MOST_THROWS:
            raise InputError("A stratum is too small to draw its points in. Merge it with another.")
        places = land.draw(batch, rng)
        strata, batch = sort(places), min(8 * batch, _LARGEST_BATCH)
        for h in lacking:
            hits[h] = np.vstack([hits[h], places[strata == h]])[: wanted[h]]
    return hits


def even_places(zones: Sequence[shapely.Geometry], count: int) -> Floats:
    """Places that stand for equal areas, to fit strata to. They are the same for every seed."""
    return Boxes.of(shapely.GeometryCollection(zones)).draw(count, np.random.default_rng(0))


def most_vertices(land: shapely.Geometry) -> int:
    """In any one of its polygons."""
    return int(shapely.get_num_coordinates(shapely.get_parts(land)).max())


def valid(land: shapely.Geometry) -> shapely.Geometry:
    """Its polygons alone, mended if need be."""
    return shapely.make_valid(land, method="structure", keep_collapsed=False)


def polygons_of(shape: shapely.Geometry) -> shapely.Geometry:
    """Without the lines and points that an overlay leaves where two shapes touch."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    kept = parts[shapely.area(parts) > 0]
    return shapely.multipolygons(kept) if len(kept) else shapely.MultiPolygon()


def _snug(part: shapely.Geometry, halvings: int = 10) -> Iterator[shapely.Geometry]:
    """Pieces of a polygon that fill a fair share of their boxes."""
    west, south, east, north = part.bounds
    if not halvings or part.area >= _LEAST_FILL * (east - west) * (north - south):
        yield from [part] if part.area > 0 else []
        return
    x, y = (west + east) / 2, (south + north) / 2
    halves = [(west, south, x, north), (x, south, east, north)]
    if north - south > east - west:
        halves = [(west, south, east, y), (west, y, east, north)]
    for half in halves:
        for piece in shapely.get_parts(polygons_of(valid(part).intersection(shapely.box(*half)))):
            yield from _snug(piece, halvings - 1)
