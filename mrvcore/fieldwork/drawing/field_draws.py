"""Fields, then points: two-stage sampling within strata, as in appendix 6 of VM0042.

A field is drawn by throwing a random place into the stratum and taking the field that it hits. So
each draw takes field i with the chance A_i / A_h, where A_i is its land in the stratum, and a field
can come up again. Each draw gets m fresh points, so every hectare of the stratum expects the same
k_h · m / A_h points. A draw is a cluster, and the draws of a stratum count alike.
"""

import math
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
import pandas as pd
import shapely

from mrvcore.analysis.preparation.strata import AREA_COLUMN
from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError
from mrvcore.fieldwork.asking.options import DrawSettings
from mrvcore.fieldwork.dividing.fields import FieldRegister
from mrvcore.fieldwork.dividing.strata import LandStrata
from mrvcore.fieldwork.drawing.placement import PointSample, draw_by_rejection, rounded_degrees
from mrvcore.sampling.allocation import FEWEST
from mrvcore.sampling.fields import PatchedField
from mrvcore.sampling.polygons import polygons_of, valid
from mrvcore.wording import quoted

# With the seed, each of these starts a stream of random numbers. `placement` has the first two.
_FIELD_STREAM = 3
_POINT_STREAM = 4
_SITE_STREAM = 5
_POINTS_PER_SPARE = 4
_CORNER = 0.05  # of a control site; with less in a stratum, it does not count as a site there
_SLIVER = 1.0  # m², which an overlay may leave where a site only touches a stratum


@dataclass(frozen=True, order=True)
class FieldDraw:
    """One draw of a field. Draws sort as the register does, by farm and field."""

    field: int
    stratum: int
    turn: int  # among the stratum's draws, from 0
    spare: int | None  # a spare field's order within its stratum, from 1
    name: str = ""


def spare_points_per_draw(points_per_field: int, settings: DrawSettings) -> int:
    """Where spares are wanted, a draw gets one for every four of its points, rounded up."""
    if not settings.spare:
        return 0
    return math.ceil(points_per_field / _POINTS_PER_SPARE)


def draw_fields(
    strata: LandStrata, draw_counts: Ints, points_per_field: int, settings: DrawSettings
) -> PointSample:
    """Draw `draw_counts` fields in the strata, and the points of each. Spares move no point."""
    fields = strata.land.fields
    assert fields is not None
    draws = _named(_choose_fields(strata, fields, draw_counts, settings))
    spares = spare_points_per_draw(points_per_field, settings)
    places, patches = _draw_places(strata, fields, draws, points_per_field, spares, settings.seed)

    points = pd.DataFrame(_point_labels(draws, points_per_field, spares), dtype=object)
    points[["lon", "lat"]] = rounded_degrees(strata, places)
    field_numbers = np.repeat([draw.field for draw in draws], points_per_field + spares)
    stratum_numbers = np.repeat([draw.stratum for draw in draws], points_per_field + spares)
    points["stratum"] = np.array(strata.names, dtype=object)[stratum_numbers]
    points[AREA_COLUMN] = strata.areas[stratum_numbers].round(6)
    points["farm"] = np.array(fields.farms, dtype=object)[field_numbers]
    points["field"] = np.array(fields.names, dtype=object)[field_numbers]
    points["patch"] = patches + 1

    # The main points come first. The index keeps the order by farm and field.
    main_first = points.iloc[np.argsort(points.spare.notna().to_numpy(), kind="stable")]
    counts = draw_counts * points_per_field
    return PointSample(strata, counts, strata.areas, main_first, points_per_field=points_per_field)


def _choose_fields(
    strata: LandStrata, fields: FieldRegister, draw_counts: Ints, settings: DrawSettings
) -> list[FieldDraw]:
    """Each stratum's draws and then its spare fields come from one stream."""
    hits = draw_by_rejection(strata, draw_counts + settings.spare, settings.seed, _FIELD_STREAM)
    draws = []
    for stratum, (places, count) in enumerate(zip(hits, draw_counts.tolist(), strict=True)):
        for turn, field in enumerate(fields.at(places).tolist()):
            spare = None
            if turn >= count:
                spare = turn - count + 1
            draws.append(FieldDraw(field, stratum, turn, spare))
    return sorted(draws)


def _named(draws: list[FieldDraw]) -> list[FieldDraw]:
    """The draws are F01, F02 and so on. SF2-1 is the first spare field of the second stratum."""
    digits = len(str(sum(draw.spare is None for draw in draws)))
    named = []
    number = 0
    for draw in draws:
        if draw.spare:
            name = f"SF{draw.stratum + 1}-{draw.spare}"
        else:
            number += 1
            name = f"F{number:0{digits}}"
        named.append(replace(draw, name=name))
    return named


def _point_labels(draws: list[FieldDraw], points: int, spares: int) -> list[dict[str, object]]:
    """The points of draw F01 are F01-1, F01-2 and so on, and its first spare point is F01-S1."""
    labels: list[dict[str, object]] = []
    for draw in draws:
        for number in range(1, points + 1):
            name = f"{draw.name}-{number}"
            labels.append({"point": name, "draw": draw.name, "spare": draw.spare})
        for order in range(1, spares + 1):
            name = f"{draw.name}-S{order}"
            labels.append({"point": name, "draw": draw.name, "spare": draw.spare or order})
    return labels


def _draw_places(
    strata: LandStrata,
    fields: FieldRegister,
    draws: list[FieldDraw],
    points: int,
    spares: int,
    seed: int,
) -> tuple[Floats, Ints]:
    """Each draw's points and then its spare points, on the land's plane; and each one's patch."""
    zone_parts = _zone_parts(strata)
    places = []
    patches = []
    for (field, number), repeats in groupby(draws, lambda draw: (draw.field, draw.stratum)):
        land = _land_in_stratum(fields.land_of(field), strata, number, zone_parts)
        patched = PatchedField(land, points)
        for draw in repeats:
            rng = np.random.default_rng([seed, _POINT_STREAM, number, draw.turn])
            places_of_draw, patches_of_draw = patched.draw(spares, rng)
            places.append(places_of_draw)
            patches += patches_of_draw
    return np.vstack(places), np.array(patches)


def places_on_sites(sites: LandStrata, counts: Ints, seed: int) -> Floats:
    """Control points, stratum by stratum. The sites count alike, so they share the points alike.

    Points that do not divide evenly go to random sites. Each site's points lie in equal patches.
    """
    zone_parts = _zone_parts(sites)
    places = []
    for number in np.flatnonzero(counts).tolist():
        rng = np.random.default_rng([seed, _SITE_STREAM, number])
        lands = _sites_in_stratum(sites, number, zone_parts)
        if not lands:
            name = quoted([sites.names[number]])
            raise InputError(f"The control sites barely touch stratum {name}. Add a site in it.")
        each, remainder = divmod(int(counts[number]), len(lands))
        shares = np.full(len(lands), each)
        shares[rng.permutation(len(lands))[:remainder]] += 1
        for land, share in zip(lands, shares.tolist(), strict=True):
            if share:
                places_on_site, _ = PatchedField(land, share).draw(0, rng)
                places.append(places_on_site)
    return np.vstack(places)


def _sites_in_stratum(
    sites: LandStrata, number: int, zone_parts: list[shapely.STRtree]
) -> list[shapely.Geometry]:
    """Each site's land in the stratum. Mere corners count only if too few sites have more."""
    lands = []
    corners = []
    for site in sites.land.farms.values():
        land = _land_in_stratum(valid(site), sites, number, zone_parts)
        if land.area >= _CORNER * site.area:
            lands.append(land)
        elif land.area > _SLIVER:
            corners.append(land)
    corners.sort(key=shapely.area, reverse=True)
    lacking = max(FEWEST - len(lands), 0)
    return lands + corners[:lacking]


def _zone_parts(strata: LandStrata) -> list[shapely.STRtree]:
    return [shapely.STRtree(shapely.get_parts(shape)) for shape in strata.land.shapes]


def _land_in_stratum(
    field: shapely.Geometry, strata: LandStrata, number: int, zone_parts: list[shapely.STRtree]
) -> shapely.Geometry:
    stratum = strata.members[number]
    land = _within(field, zone_parts[stratum.zone])
    if strata.classes and not land.is_empty:
        return strata.classes.land_with(stratum.codes, land, strata.land.plane)
    return land


def _within(field: shapely.Geometry, zone_parts: shapely.STRtree) -> shapely.Geometry:
    """The field's land in a zone. Only the zone's parts that lie near it are looked at."""
    near_parts = zone_parts.geometries[np.sort(zone_parts.query(field))]
    surroundings = field.envelope.buffer(1, join_style="mitre").bounds
    near_land = shapely.make_valid(shapely.clip_by_rect(near_parts, *surroundings))
    return polygons_of(shapely.intersection(near_land, field))
