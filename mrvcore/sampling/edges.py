"""Land at a distance from its edges."""

import shapely

from mrvcore.sampling.draws import polygons_of, valid

_DETAILED = 5000  # vertices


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
