"""Where to sample: seeded random points in a boundary, with equal chances for equal areas."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import shapely

from mrvcore import limits
from mrvcore.analysis.strata import AREA_COLUMN
from mrvcore.arrays import Floats
from mrvcore.errors import require_whole
from mrvcore.inputs.maps import coordinates
from mrvcore.inputs.maps.boundary import Boundary, hectares


def draw_points(
    boundary: Boundary, n: int, *, stratum: str | None = None, seed: int = 1
) -> pd.DataFrame:
    """A simple or stratified random sample, with an empty `soc` column for the results."""
    zones = boundary.flat_zones(stratum)
    hint = "A standard error needs two samples in each stratum." if stratum else ""
    require_whole("n", n, 2 * len(zones), limits.SAMPLE_SIZE, hint)
    require_whole("The seed", seed, 0, limits.SEED)
    areas = hectares(zones)
    counts, rng = allocate(areas, n), np.random.default_rng(seed)
    x, y = np.vstack([_uniform(zones[label], count, rng) for label, count in counts.items()]).T
    lon, lat = coordinates.transformed(x, y, boundary.equal_area, coordinates.LONLAT)
    names = [f"P{number:0{len(str(n))}}" for number in range(1, n + 1)]
    points = pd.DataFrame({"point": names, "lon": lon.round(7), "lat": lat.round(7)})
    if stratum:
        points["stratum"] = np.repeat(list(counts), list(counts.values()))
        points[AREA_COLUMN] = points.stratum.map(areas).round(6)
    return points.assign(soc=np.nan)


def allocate(areas: Mapping[str, float], n: int) -> dict[str, int]:
    """In proportion to area, as nearly as two or more in each stratum allow.

    >>> allocate({"a": 70, "b": 29, "c": 1}, 20)
    {'a': 13, 'b': 5, 'c': 2}
    """
    sizes, counts = np.array(list(areas.values())), np.full(len(areas), 2)
    for _ in range(n - 2 * len(areas)):
        counts[np.argmax(sizes / (counts + 0.5))] += 1  # Sainte-Laguë's divisors
    return dict(zip(areas, counts.tolist(), strict=True))


def _uniform(zone: shapely.Geometry, n: int, rng: np.random.Generator) -> Floats:
    """Pick triangles by area, then a point in each. Unlike rejection, no shape makes it slow."""
    valid = shapely.make_valid(zone, method="structure", keep_collapsed=False)
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(valid))
    areas = shapely.area(triangles)
    corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
    chosen = corners[rng.choice(len(areas), n, p=areas / areas.sum())]
    return np.asarray(np.einsum("ij,ijk->ik", rng.dirichlet([1, 1, 1], n), chosen))
