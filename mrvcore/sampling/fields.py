"""The second stage of "fields, then points": one random point in each of m equal-area patches."""

import numpy as np
import shapely
from scipy import optimize

from mrvcore.arrays import Floats
from mrvcore.sampling.draws import Boxes
from mrvcore.sampling.polygons import polygons_of

_TOLERANCE = 1e-9  # of a cut's place, as a share of the side that it crosses
# Points keep this far from a field's outline, in m. That drops the slivers which overlays leave,
# and a point stays in its field when its coordinates are rounded.
_HAIR = 0.01


def equal_area_patches(land: shapely.Geometry, count: int) -> list[shapely.Geometry]:
    """Cut the land across its longer side, and then each part, until there are `count` patches.

    >>> patches = equal_area_patches(shapely.Polygon([(0, 0), (60, 0), (0, 30)]), 3)
    >>> [round(patch.area, 3) for patch in patches]
    [300.0, 300.0, 300.0]
    """
    if count == 1:
        return [land]
    first_count = count // 2
    first_area = land.area * first_count / count
    bounds = land.bounds

    def excess_area(position: float) -> float:
        if position <= 0:
            return float(-first_area)
        first_side, _ = _sides_of_cut(bounds, position)
        return float(shapely.clip_by_rect(land, *first_side).area - first_area)

    position = optimize.brentq(excess_area, 0, 1, xtol=_TOLERANCE)
    first, second = (
        polygons_of(land.intersection(shapely.box(*side)))
        for side in _sides_of_cut(bounds, position)
    )
    return equal_area_patches(first, first_count) + equal_area_patches(second, count - first_count)


def _sides_of_cut(bounds: tuple[float, ...], position: float) -> list[tuple[float, ...]]:
    """The boxes on either side of a cut at `position`, from 0 to 1, along the longer side."""
    west, south, east, north = bounds
    if north - south > east - west:
        y = south + position * (north - south)
        return [(west - 1, south - 1, east + 1, y), (west - 1, y, east + 1, north + 1)]
    x = west + position * (east - west)
    return [(west - 1, south - 1, x, north + 1), (x, south - 1, east + 1, north + 1)]


class PatchedField:
    """A field that is ready to be drawn in, as often as it comes up.

    A point in each of m patches of equal area is a stratified random sample of the field. Every
    place has the same chance, so the plain mean of the m points is unbiased for the field's mean.
    """

    def __init__(self, land: shapely.Geometry, points: int) -> None:
        inner_land = land.buffer(-_HAIR, join_style="bevel")
        if not inner_land.is_empty:
            land = inner_land
        self.patches = [Boxes.of(patch) for patch in equal_area_patches(land, points)]

    def draw(self, spares: int, rng: np.random.Generator) -> tuple[Floats, list[int]]:
        """A place in each patch, and then the spares in random patches; and each one's patch."""
        places = [patch.draw(1, rng) for patch in self.patches]
        patch_numbers = list(range(len(self.patches)))
        for number in rng.permutation(len(self.patches))[:spares].tolist():
            places.append(self.patches[number].draw(1, rng))
            patch_numbers.append(number)
        return np.vstack(places), patch_numbers
