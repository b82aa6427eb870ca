"""Mending polygons, and keeping away from their edges."""

import shapely

_DETAILED = 5000  # vertices


def valid(land: shapely.Geometry) -> shapely.Geometry:
    """The land's polygons alone, mended if need be."""
    return shapely.make_valid(land, method="structure", keep_collapsed=False)


def polygons_of(shape: shapely.Geometry) -> shapely.Geometry:
    """The shape without the lines and points that an overlay leaves where two shapes touch."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    polygons = parts[shapely.area(parts) > 0]
    if not len(polygons):
        return shapely.MultiPolygon()
    return shapely.multipolygons(polygons)


def most_vertices(land: shapely.Geometry) -> int:
    """The number of vertices in the land's most detailed polygon."""
    return int(shapely.get_num_coordinates(shapely.get_parts(land)).max())


def inset(field: shapely.Geometry, distance: float) -> shapely.Geometry:
    """What lies at least this far inside, which may be nothing.

    Buffering a finely jagged outline takes quadratic time, so a detailed one is first smoothed by
    0.5 % of the distance, and the distance grows by as much.

    >>> inset(shapely.box(0, 0, 100, 50), 10).area
    2400.0
    """
    if shapely.get_num_coordinates(field) > _DETAILED:
        field = valid(field.simplify(distance / 200, preserve_topology=False))
        distance *= 1.005
    return polygons_of(field.buffer(-distance))
