"""Compact geographical strata, or patches. They need no map, and spread a sample over the land."""

import shapely

from mrvcore.sampling.draws import even_places
from mrvcore.sampling.polygons import polygons_of, valid
from mrvcore.sampling.strata import NearestCentre

_PLACES = 20_000


def compact_patches(land: shapely.Geometry, count: int) -> list[shapely.Geometry]:
    """The land nearest to each of `count` k-means centres, from west to east. They tile it."""
    if count == 1:
        return [land]
    places = even_places([land], _PLACES)
    centres = shapely.multipoints(NearestCentre.by_k_means(places, count).centres)
    cells = shapely.voronoi_polygons(centres, extend_to=land.envelope, ordered=True)
    return _land_in_cells(valid(land), list(shapely.get_parts(cells)))


def _land_in_cells(land: shapely.Geometry, cells: list[shapely.Geometry]) -> list[shapely.Geometry]:
    """It works by halves, so that a detailed outline is not walked once for every cell."""
    if len(cells) <= 3:
        return [polygons_of(land.intersection(cell)) for cell in cells]
    middle = len(cells) // 2
    patches = []
    for half in (cells[:middle], cells[middle:]):
        box = shapely.box(*shapely.total_bounds(half))
        patches += _land_in_cells(polygons_of(land.intersection(box)), half)
    return patches
