"""Seeded random points in strata, with equal chances for equal areas within each."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd

from mrvcore.analysis.preparation.strata import AREA_COLUMN
from mrvcore.arrays import Floats, Ints
from mrvcore.fieldwork.asking.options import DrawSettings
from mrvcore.fieldwork.dividing.land import projected
from mrvcore.fieldwork.dividing.rules import NO_VALUE
from mrvcore.fieldwork.dividing.strata import LandStrata
from mrvcore.inputs.maps import coordinates
from mrvcore.sampling.draws import MOST_TRIANGULATED, Boxes, first_hits
from mrvcore.sampling.polygons import most_vertices

_DECIMALS = 7  # of a degree: a centimetre
# With the seed and a zone's number, each of these starts a stream of random numbers.
_PROJECT_STREAM = 1
_CONTROL_STREAM = 2


@dataclass(frozen=True, eq=False)
class PointSample:
    """The points of the project, or of its control sites. The main points come first.

    The index of `points` gives their order in the pack.
    """

    strata: LandStrata
    counts: Ints  # of main points, in each stratum
    weights: Floats  # the area in ha that each stratum stands for
    points: pd.DataFrame  # point, lon, lat, stratum, stratum_area, farm and spare
    is_control: bool = False
    points_per_field: int | None = None  # if fields were drawn first

    @property
    def has_clusters(self) -> bool:
        """Whether the points also have the columns field and draw."""
        return "draw" in self.points

    @property
    def units(self) -> Ints:
        """The independent draws in each stratum: of fields, or else of points."""
        return self.counts // (self.points_per_field or 1)

    @cached_property
    def rows_by_farm(self) -> dict[str, Ints]:
        """The positions of each farm's points, in the order of the pack."""
        in_order = np.argsort(self.points.index)
        farms = self.points.iloc[in_order].groupby("farm", sort=False).indices
        rows = dict.fromkeys(self.strata.land.farms, in_order[:0])
        return rows | {farm: in_order[positions] for farm, positions in farms.items()}

    @property
    def n(self) -> int:
        return int(self.counts.sum())

    @property
    def spares(self) -> int:
        return len(self.points) - self.n

    @property
    def main_points(self) -> pd.DataFrame:
        return self.points[: self.n]

    @property
    def spare_points(self) -> pd.DataFrame:
        return self.points[self.n :]


def uses_triangles(strata: LandStrata, settings: DrawSettings) -> bool:
    """Seeds of the first release need triangles, which are too slow for the largest outlines."""
    if not strata.plain:
        return False
    if settings.draw:
        return settings.draw == "triangles"
    return max(map(most_vertices, strata.land.shapes)) <= MOST_TRIANGULATED


def draw_sample(
    strata: LandStrata,
    counts: Ints,
    weights: Floats,
    settings: DrawSettings,
    *,
    is_control: bool = False,
    main_places: Floats | None = None,
) -> PointSample:
    """Draw `counts` main points in the strata, and the spares of each stratum that has any.

    Main points stay the same whatever the number of spares, and spares when more are added.
    `main_places` are main points that were drawn in another way, stratum by stratum.
    """
    spare_counts = np.where(counts > 0, settings.spare, 0)
    places = _draw_places(strata, counts, spare_counts, settings, is_control)
    if main_places is not None:
        places[: counts.sum()] = main_places
    every_stratum = np.arange(len(counts))
    numbers = np.concatenate([every_stratum.repeat(counts), every_stratum.repeat(spare_counts)])
    lon, lat = rounded_degrees(strata, places).T
    names, spare_orders = _names(int(counts.sum()), spare_counts, is_control)
    farms = [""] * len(places)
    if strata.land.has_farms:
        farms = strata.land.farms_at(places)
    points = {
        "point": names,
        "lon": lon,
        "lat": lat,
        "stratum": [strata.members[number].name for number in numbers],
        AREA_COLUMN: weights[numbers].round(6),
        "farm": farms,
        "spare": pd.Series(spare_orders, dtype=object),
    }
    return PointSample(strata, counts, weights, pd.DataFrame(points), is_control)


def _draw_places(
    strata: LandStrata, counts: Ints, spare_counts: Ints, settings: DrawSettings, is_control: bool
) -> Floats:
    """The main points stratum by stratum, and then the spares, on the land's plane."""
    stream = _CONTROL_STREAM if is_control else _PROJECT_STREAM
    if not is_control and uses_triangles(strata, settings):
        rng = np.random.default_rng(settings.seed)
        zones = zip(strata.land.triangles, counts, strict=True)
        main = [triangles.draw(count, rng) for triangles, count in zones]
        spares = draw_by_rejection(strata, spare_counts, settings.seed, stream)
    else:
        hits = draw_by_rejection(strata, counts + spare_counts, settings.seed, stream)
        main = [places[:count] for places, count in zip(hits, counts, strict=True)]
        spares = [places[count:] for places, count in zip(hits, counts, strict=True)]
    return np.vstack([*main, *spares])


def draw_by_rejection(strata: LandStrata, wanted: Ints, seed: int, stream: int) -> list[Floats]:
    """Throw points into each zone until each of its strata has as many as are wanted."""
    hits = [np.empty((0, 2)) for _ in wanted]
    zone_of_stratum = np.array([stratum.zone for stratum in strata.members])
    for zone in np.unique(zone_of_stratum[wanted > 0]):
        in_zone = zone_of_stratum == zone
        hits_in_zone = first_hits(
            Boxes.of(strata.land.shapes[zone]),
            partial(_strata_in_zone, strata, zone),
            np.where(in_zone, wanted, 0),
            np.random.default_rng([seed, stream, zone]),
        )
        for number in np.flatnonzero(in_zone):
            hits[number] = hits_in_zone[number]
    return hits


def _strata_in_zone(strata: LandStrata, zone: int, places: Floats) -> Ints:
    """Each place's stratum, by the class under its coordinates as they will be written."""
    if strata.classes is None:
        return np.full(len(places), strata.numbers[zone, NO_VALUE])
    codes = strata.classes.codes_at(rounded_degrees(strata, places), coordinates.LONLAT)
    return np.asarray(strata.numbers[zone, codes])


def rounded_degrees(strata: LandStrata, places: Floats) -> Floats:
    return projected(places, strata.land.plane, coordinates.LONLAT).round(_DECIMALS)


def _names(n: int, spare_counts: Ints, is_control: bool) -> tuple[list[str], list[int | None]]:
    """Each point's name, and each spare's order within its stratum.

    >>> _names(2, np.array([0, 2]), is_control=False)
    (['P1', 'P2', 'S2-1', 'S2-2'], [None, None, 1, 2])
    """
    main_prefix = "C" if is_control else "P"
    spare_prefix = "CS" if is_control else "S"
    digits = len(str(n))
    names = [f"{main_prefix}{number:0{digits}}" for number in range(1, n + 1)]
    orders: list[int | None] = [None for _ in names]
    for stratum, count in enumerate(spare_counts, start=1):
        for order in range(1, count + 1):
            names.append(f"{spare_prefix}{stratum}-{order}")
            orders.append(order)
    return names, orders
