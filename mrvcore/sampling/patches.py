"""Compact patches: strata that need no map, and spread a sample over the land."""

import shapely

from mrvcore.sampling.draws import even_places, polygons_of, valid
from mrvcore.sampling.strata import Clusters

_PLACES = 20_000


def compact_patches(land: shapely.Geometry, count: int) -> list[shapely.Geometry]:
    """The land nearest to each of `count` k-means centres, from west to east. They tile it."""
    if count == 1:
        return [land]
    places = even_places([land], _PLACES)
    centres = shapely.multipoints(Clusters.by_k_means(places, count).centres)
    cells = shapely.voronoi_polygons(centres, extend_to=land.envelope, ordered=True)
    return _shared_out(valid(land), list(shapely.get_parts(cells)))


def _shared_out(land: shapely.Geometry, cells: list[shapely.Geometry]) -> list[shapely.Geometry]:
    """By halves, so that a detailed outline is not walked once for every cell."""
    if len(cells) <= 3:
        return [polygons_of(land.intersection(cell)) for cell in cells]
    halves = cells[: len(cells) // 2], cells[len(cells) // 2 :]
    boxes = (shapely.box(*shapely.total_bounds(half)) for half in halves)
    return [
        patch
        for half, box in zip(halves, boxes, strict=True)
        for patch in _shared_out(polygons_of(land.intersection(box)), half)
    ]
