"""Seeded random points in strata, with equal chances for equal areas within each."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from mrvcore import limits
from mrvcore.analysis.strata import AREA_COLUMN
from mrvcore.arrays import Floats, Ints
from mrvcore.caching import kept_with_owner
from mrvcore.errors import require_whole
from mrvcore.fieldwork.land import Land, moved
from mrvcore.fieldwork.request import Effort
from mrvcore.fieldwork.strata import Strata
from mrvcore.inputs.maps import coordinates
from mrvcore.sampling.allocation import FEWEST, allocate
from mrvcore.sampling.draws import MOST_TRIANGULATED, Boxes, Triangles, first_hits
from mrvcore.sampling.polygons import most_vertices

USUAL_MINIMUM = 3  # points in a stratum
_DECIMALS = 7  # of a degree: a centimetre


@dataclass(frozen=True, eq=False)
class Sample:
    """The points of the project, or of its control sites."""

    strata: Strata
    counts: Ints  # of main points, in each stratum
    weights: Floats  # the area in ha that each stratum stands for
    points: pd.DataFrame  # point, lon, lat, stratum, stratum_area, farm and spare
    is_control: bool = False

    @property
    def n(self) -> int:
        return int(self.counts.sum())

    @property
    def spares(self) -> int:
        return len(self.points) - self.n


def share_out(
    what: str,
    n: int,
    areas: Floats,
    effort: Effort,
    spreads: Floats | None = None,
    usual: int = USUAL_MINIMUM,
) -> Ints:
    """Unless a minimum is asked for, each stratum gets the usual one if n allows, and else two."""
    count = len(areas)
    minimum = effort.minimum or (usual if n >= usual * count else FEWEST)
    hint = "A standard error needs two samples in each stratum." * (count > 1)
    if minimum > FEWEST:
        hint = f"Each of {count} strata gets {minimum} points or more." * (count > 1)
    require_whole(what, n, minimum * count, limits.SAMPLE_SIZE, hint * (n < minimum * count))
    require_whole("The number of spare points", effort.spare * count, 0, limits.SAMPLE_SIZE)
    return allocate(areas, n, spreads=spreads, minimum=minimum)


def by_triangles(strata: Strata, effort: Effort) -> bool:
    """Seeds of the first release need triangles, which are too slow for the largest outlines."""
    if not strata.plain or effort.draw:
        return strata.plain and effort.draw == "triangles"
    return max(map(most_vertices, strata.land.shapes)) <= MOST_TRIANGULATED


def draw_sample(
    strata: Strata, counts: Ints, weights: Floats, effort: Effort, *, is_control: bool = False
) -> Sample:
    """Main points stay the same whatever the number of spares, and spares when more are added."""
    stream, spares = [effort.seed, 1 + is_control], effort.spare * (counts > 0)
    if by_triangles(strata, effort) and not is_control:
        rng, zones = np.random.default_rng(effort.seed), _triangulated(strata.land)
        main = [zone.draw(n, rng) for zone, n in zip(zones, counts, strict=True)]
        spare = _streamed(strata, spares, stream)
    else:
        both = zip(_streamed(strata, counts + spares, stream), counts, strict=True)
        main, spare = map(list, zip(*(np.split(hits, [n]) for hits, n in both), strict=True))
    places, every = np.vstack([*main, *spare]), np.arange(len(counts))
    numbers = np.r_[np.repeat(every, counts), np.repeat(every, spares)]
    lon, lat = _rounded_degrees(strata, places).T
    (main_mark, spare_mark), n = ("C", "CS") if is_control else ("P", "S"), int(counts.sum())
    names = [f"{main_mark}{k + 1:0{len(str(n))}}" for k in range(n)]
    names += [f"{spare_mark}{h + 1}-{k + 1}" for h in every for k in range(spares[h])]
    order = [None] * n + [k + 1 for count in spares for k in range(count)]
    points = {
        "point": names,
        "lon": lon,
        "lat": lat,
        "stratum": [strata.members[number].name for number in numbers],
        AREA_COLUMN: weights[numbers].round(6),
        "farm": strata.land.farms_at(places) if strata.land.has_farms else "",
        "spare": pd.Series(order, dtype=object),
    }
    return Sample(strata, counts, weights, pd.DataFrame(points), is_control)


@kept_with_owner
def _triangulated(land: Land) -> list[Triangles]:
    return [Triangles.of(shape) for shape in land.shapes]


def _streamed(strata: Strata, wanted: Ints, stream: Sequence[int]) -> list[Floats]:
    hits, zones = [np.empty((0, 2))] * len(wanted), np.array([s.zone for s in strata.members])
    for zone in np.unique(zones[wanted > 0]):
        land, rng = Boxes.of(strata.land.shapes[zone]), np.random.default_rng([*stream, zone])
        drawn = first_hits(land, partial(_sort, strata, zone), wanted * (zones == zone), rng)
        for number in np.flatnonzero(zones == zone):
            hits[number] = drawn[number]
    return hits


def _sort(strata: Strata, zone: int, places: Floats) -> Ints:
    """By the class under the coordinates as they will be written."""
    if strata.classes is None:
        return np.full(len(places), strata.numbers[zone, 0])
    codes = strata.classes.codes_at(_rounded_degrees(strata, places), coordinates.LONLAT)
    return np.asarray(strata.numbers[zone, codes])


def _rounded_degrees(strata: Strata, places: Floats) -> Floats:
    return moved(places, strata.land.plane, coordinates.LONLAT).round(_DECIMALS)
