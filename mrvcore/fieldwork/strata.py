"""Strata on real land. Each is a zone, or the part of a zone that lies in some classes."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mrvcore import limits
from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError
from mrvcore.fieldwork.classes import (
    UNMAPPED,
    Classified,
    ClassMap,
    MapCut,
    Sorter,
    classify,
    fit_sorter,
    no_overlap,
    opened,
)
from mrvcore.fieldwork.land import Land, containing, divide, joined
from mrvcore.fieldwork.request import EACH_POLYGON, MOST_CLASSES, Division, Maps
from mrvcore.inputs.cells import key
from mrvcore.inputs.maps.boundary import Boundary
from mrvcore.wording import counted, percent, quoted

WHOLE = "all"  # the one stratum of a simple random sample
_SLIVER, _UNMAPPED_SLIVER = 1e-5, 0.005  # shares of a zone that are too small to be a stratum


@dataclass(frozen=True)
class Stratum:
    name: str
    zone: int
    area: float  # ha
    codes: tuple[int, ...] = (0,)  # of its classes: its own, then any that were merged into it
    class_name: str = ""
    meaning: str = ""
    spread: float | None = None  # relative; known where Neyman allocation was used


@dataclass(frozen=True, eq=False)
class Strata:
    land: Land
    members: list[Stratum]
    classes: ClassMap | None = None
    sorter: Sorter | None = None
    plain: bool = False  # the polygons as they are, which the first release could sample too
    warnings: tuple[str, ...] = ()

    @property
    def areas(self) -> Floats:
        return np.array([stratum.area for stratum in self.members])

    @cached_property
    def numbers(self) -> Ints:
        """The stratum of each [zone, code], or -1. The last row is for places in no zone."""
        numbers = np.full((len(self.land.zones) + 1, 256), -1)
        for number, stratum in enumerate(self.members):
            numbers[stratum.zone, list(stratum.codes)] = number
        return numbers

    def at(self, places: Floats) -> Ints:
        """The stratum of each place on the land's plane; -1 for none."""
        zones, codes = containing(self.land.shapes, places), np.zeros(len(places), dtype=np.int64)
        if self.classes:
            codes[zones >= 0] = self.classes.codes_at(places[zones >= 0], self.land.plane)
        return np.asarray(self.numbers[zones, codes])

    def kind(self, stratum: Stratum) -> tuple[str, str]:
        """What a stratum shares with those of other farms, and of the control sites."""
        return self.land.zones[stratum.zone].label, stratum.class_name


def stratify(boundary: Boundary, division: Division, maps: Maps) -> Strata:
    land, warnings = divide(boundary, division)
    strata = _of_zones(land)
    if maps.gives_strata:
        with opened(maps, maps.for_strata) as rasters:
            sorter = fit_sorter(maps, rasters, land)
            if not (classified := classify(rasters, sorter, land)):
                raise no_overlap(rasters)
        strata = _of_classes(land, sorter, classified, maps.smallest)
        if isinstance(sorter, MapCut) and sorter.rule.count < (maps.map_strata or 0):
            warnings.append(f"The map's values allow only {sorter.rule.count} of the strata.")
    plain = not (maps.gives_strata or division.compact or division.edge or division.cross_farms)
    _require_distinct(strata)
    return replace(strata, plain=plain, warnings=(*boundary.warnings, *warnings, *strata.warnings))


def stratify_like(project: Strata, boundary: Boundary, division: Division, maps: Maps) -> Strata:
    """Control sites, in the project's own strata as far as their attributes and the maps reach."""
    sites = boundary.attribute(division.farm or "") or boundary.attribute("site") or EACH_POLYGON
    stratum = division.stratum and boundary.attribute(division.stratum)
    labels = {key(zone.label) for zone in project.land.zones}
    if stratum and not labels & set(map(key, boundary.attributes[stratum])):
        stratum = None
    like = replace(division, stratum=stratum, farm=sites, cross_farms=False, compact=None)
    land, warnings = divide(boundary, like)
    strata = _of_zones(land)
    if project.sorter and maps.for_strata:
        with opened(maps, maps.for_strata) as rasters:
            if len(rasters) != len(names := project.sorter.maps):
                message = f"The strata were cut from {quoted(names)}. Give the same, in that order."
                raise InputError(message, remedy="raster")
            if classified := classify(rasters, project.sorter, land):
                strata = _of_classes(land, project.sorter, classified, 0)
    return replace(strata, warnings=(*boundary.warnings, *warnings))


def _of_zones(land: Land) -> Strata:
    zones = enumerate(land.zones)
    return Strata(land, [Stratum(zone.name or WHOLE, k, zone.area) for k, zone in zones])


def _of_classes(land: Land, sorter: Sorter, classified: Classified, smallest: float) -> Strata:
    classes, areas, doubts = classified
    names, members, merged = sorter.names | {0: UNMAPPED}, [], []
    for number, zone in enumerate(land.zones):
        present = [code for code in names if areas[number, code] > 0]
        least = np.full(MOST_CLASSES + 1, max(smallest, _SLIVER * zone.area))
        least[0] = max(least[0], _UNMAPPED_SLIVER * zone.area)
        for code, *others in _groups(present, areas[number], least, isinstance(sorter, MapCut)):
            name, codes = joined(zone.name, names[code]), (code, *others)
            meaning = ", or ".join(sorter.meaning(c) if c else "no value" for c in codes)
            area = float(areas[number, codes].sum())
            members.append(Stratum(name, number, area, codes, names[code], meaning))
            merged += [joined(zone.name, names[other]) for other in others if other]
    warnings = [*doubts]
    if merged:
        warnings.append(f"Too small for a stratum, and merged with another: {quoted(merged)}.")
    if unmapped := sum(stratum.area for stratum in members if stratum.codes[0] == 0):
        warnings.append(
            f"{percent(unmapped / land.area, 1)} of the land has no value in the raster. It is "
            f"sampled too, as the stratum {UNMAPPED!r}."
        )
    return Strata(land, members, classes, sorter, warnings=tuple(warnings))


def _groups(codes: list[int], areas: Floats, least: Floats, ordered: bool) -> list[list[int]]:
    """A class that is too small joins the largest, or the next in order if they have one."""
    groups = [[code] for code in codes]
    while len(groups) > 1:
        sizes = np.array([areas[group].sum() for group in groups])
        fullness = sizes / [least[group[0]] for group in groups]
        if fullness.min() >= 1:
            break
        small = groups.pop(at := int(fullness.argmin()))
        hosts = [group for group in groups if group[0]] or groups
        if ordered and small[0]:
            hosts = [group for group in groups[max(at - 1, 0) : at + 1] if group[0]] or hosts
        max(hosts, key=lambda group: areas[group].sum()).extend(small)
    return groups


def _require_distinct(strata: Strata) -> None:
    if len(strata.members) > limits.STRATA:
        count = counted(len(strata.members), "part")
        raise InputError(
            f"That divides the land into {count}; the limit is {limits.STRATA} strata."
        )
    seen: set[str] = set()
    for stratum in strata.members:
        if key(stratum.name) in seen:
            raise InputError(f"Two strata would be named {quoted([stratum.name])}. Rename one.")
        seen.add(key(stratum.name))
