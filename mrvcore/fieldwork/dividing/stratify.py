"""From a boundary and a design to strata: the project's, and those of its control sites."""

from dataclasses import replace

import numpy as np

from mrvcore import limits
from mrvcore.arrays import Floats
from mrvcore.errors import InputError
from mrvcore.fieldwork.asking.options import EACH_POLYGON, MOST_CLASSES, StrataMaps, ZoneDivision
from mrvcore.fieldwork.dividing.classes import ClassifiedLand, classify
from mrvcore.fieldwork.dividing.fields import register_fields, tells_polygons_apart
from mrvcore.fieldwork.dividing.land import DividedLand, Zone, cut_into_patches, divide, joined
from mrvcore.fieldwork.dividing.rules import (
    NO_VALUE,
    UNMAPPED,
    MapCut,
    StratificationRule,
    fit_map_cut,
    no_overlap,
    open_rasters,
    rule_of_classes,
)
from mrvcore.fieldwork.dividing.strata import LandStrata, Stratum
from mrvcore.inputs.cells import key
from mrvcore.inputs.maps.boundary import Boundary
from mrvcore.inputs.maps.datums import require_tied_to_gps, warnings_against_gps
from mrvcore.sampling.design import WHOLE, SurveyDesign
from mrvcore.wording import counted, percent, quoted

# The shares of a zone below which a class, and land with no value, are too small to be a stratum.
_SLIVER = 1e-5
_UNMAPPED_SLIVER = 0.005


def stratify(
    boundary: Boundary, design: SurveyDesign, division: ZoneDivision, maps: StrataMaps
) -> LandStrata:
    """The design's strata, crossed with the zones that the boundary's attributes give."""
    if design.stratification == "known" and not (division.stratum or maps.classes):
        message = "Known strata need an attribute or a raster of classes."
        raise InputError(message, remedy="stratum")
    land, warnings = divide(boundary, division)
    warnings += _shift_to_gps(boundary)
    if design.draws_fields:
        land = replace(land, fields=register_fields(boundary, division))
        warnings += boundary.merged_names(division.field)
    if design.stratification == "compact":
        land = cut_into_patches(land, design.strata)

    if design.cuts_map or maps.classes:
        classified = _classified(land, design, maps)
        strata = _strata_of_classes(land, classified, maps.smallest)
        rule = classified.rule
        if isinstance(rule, MapCut) and rule.rule.count < design.strata:
            warnings.append(f"The map's values allow only {rule.rule.count} of the strata.")
    else:
        strata = _strata_of_zones(land)

    _require_few_and_distinct(strata)
    all_warnings = (*boundary.warnings, *warnings, *strata.warnings)
    return replace(strata, plain=_is_plain(strata, division), warnings=all_warnings)


def _is_plain(strata: LandStrata, division: ZoneDivision) -> bool:
    """Whether the strata are the boundary's polygons as they are."""
    return not (strata.classes or strata.land.has_patches or division.edge or division.cross_farms)


def stratify_like(
    project: LandStrata, sites: Boundary, division: ZoneDivision, maps: StrataMaps
) -> LandStrata:
    """Control sites, in the project's strata as far as their attributes and the maps reach."""
    site_division = ZoneDivision(
        stratum=_shared_attribute(project.land, sites),
        farm=_site_attribute(sites, division),
        edge=project.land.edge,
        edge_of=division.edge_of,
    )
    land, warnings = divide(sites, site_division)
    warnings += _shift_to_gps(sites)
    strata = _strata_of_zones(land)
    if project.rule and maps.for_strata:
        classified = _classified_by(project.rule, land, maps)
        if classified:
            strata = _strata_of_classes(land, classified, smallest=0)
    return replace(strata, warnings=(*sites.warnings, *warnings))


def _site_attribute(sites: Boundary, division: ZoneDivision) -> str:
    """What names the control sites: the attribute for farms, "site", or that for fields."""
    attribute = sites.attribute(division.farm or "") or sites.attribute("site")
    if attribute:
        return attribute
    attribute = sites.attribute(division.field or "")
    if attribute and tells_polygons_apart(sites, attribute):
        return attribute
    return EACH_POLYGON


def _shift_to_gps(boundary: Boundary) -> list[str]:
    """The crew finds its points by GPS. Refuse land that cannot be placed, or warn how well."""
    require_tied_to_gps(boundary.system)
    return warnings_against_gps(boundary.system)


def _classified(land: DividedLand, design: SurveyDesign, maps: StrataMaps) -> ClassifiedLand:
    rule: StratificationRule
    with open_rasters(maps.for_strata, maps.raster_crs) as rasters:
        if design.cuts_map:
            rule = fit_map_cut(rasters, land, design.strata, maps.cut)
        else:
            rule = rule_of_classes(rasters)
        classified = classify(rasters, rule, land)
        if not classified:
            raise no_overlap(rasters)
    return classified


def _classified_by(
    rule: StratificationRule, land: DividedLand, maps: StrataMaps
) -> ClassifiedLand | None:
    with open_rasters(maps.for_strata, maps.raster_crs) as rasters:
        if len(rasters) != len(rule.maps):
            message = f"The strata were cut from {quoted(rule.maps)}. Give the same, in that order."
            raise InputError(message, remedy="raster")
        return classify(rasters, rule, land)


def _shared_attribute(project: DividedLand, sites: Boundary) -> str | None:
    """The attribute of the project's strata, if the sites have it with any of the same values."""
    attribute = project.attribute and sites.attribute(project.attribute)
    if not attribute:
        return None
    project_labels = {key(zone.label) for zone in project.zones}
    site_labels = {key(label) for label in sites.attributes[attribute]}
    if project_labels.isdisjoint(site_labels):
        return None
    return attribute


def _strata_of_zones(land: DividedLand) -> LandStrata:
    members = [Stratum(zone.name or WHOLE, k, zone.area) for k, zone in enumerate(land.zones)]
    return LandStrata(land, members)


def _strata_of_classes(
    land: DividedLand, classified: ClassifiedLand, smallest: float
) -> LandStrata:
    rule = classified.rule
    names = rule.names | {NO_VALUE: UNMAPPED}
    members = []
    merged = []
    for number, zone in enumerate(land.zones):
        areas = classified.areas[number]
        present = [code for code in names if areas[code] > 0]
        least_areas = _least_areas(zone, smallest)
        for codes in _merge_small(present, areas, least_areas, ordered=isinstance(rule, MapCut)):
            class_name = names[codes[0]]
            stratum = Stratum(
                name=joined(zone.name, class_name),
                zone=number,
                area=float(areas[codes].sum()),
                codes=tuple(codes),
                class_name=class_name,
                meaning=", or ".join(_meaning(rule, code) for code in codes),
            )
            members.append(stratum)
            merged += [joined(zone.name, names[code]) for code in codes[1:] if code != NO_VALUE]
    warnings = (*classified.warnings, *_class_warnings(land, members, merged))
    return LandStrata(land, members, classified.classes, rule, warnings=warnings)


def _meaning(rule: StratificationRule, code: int) -> str:
    if code == NO_VALUE:
        return "no value"
    return rule.meaning(code)


def _class_warnings(land: DividedLand, members: list[Stratum], merged: list[str]) -> list[str]:
    warnings = []
    if merged:
        warnings.append(f"Too small for a stratum, and merged with another: {quoted(merged)}.")
    unmapped = sum(stratum.area for stratum in members if stratum.codes[0] == NO_VALUE)
    if unmapped:
        warnings.append(
            f"{percent(unmapped / land.area, 1)} of the land has no value in the raster. It is "
            f"sampled too, as the stratum {UNMAPPED!r}."
        )
    return warnings


def _least_areas(zone: Zone, smallest: float) -> Floats:
    """By code, the area in ha that a class needs to be a stratum of this zone."""
    least = np.full(MOST_CLASSES + 1, max(smallest, _SLIVER * zone.area))
    least[NO_VALUE] = max(least[NO_VALUE], _UNMAPPED_SLIVER * zone.area)
    return least


def _merge_small(
    codes: list[int], areas: Floats, least_areas: Floats, *, ordered: bool
) -> list[list[int]]:
    """Group the classes until none is too small. Each group starts with the class that names it."""

    def area_of(group: list[int]) -> float:
        return float(areas[group].sum())

    groups = [[code] for code in codes]
    while len(groups) > 1:
        fullness = np.array([area_of(group) / least_areas[group[0]] for group in groups])
        if fullness.min() >= 1:
            break
        position = int(fullness.argmin())
        small = groups.pop(position)
        hosts = _mapped(groups) or groups
        if ordered and small[0] != NO_VALUE:
            neighbours = groups[max(position - 1, 0) : position + 1]
            hosts = _mapped(neighbours) or hosts
        max(hosts, key=area_of).extend(small)
    return groups


def _mapped(groups: list[list[int]]) -> list[list[int]]:
    return [group for group in groups if group[0] != NO_VALUE]


def _require_few_and_distinct(strata: LandStrata) -> None:
    if len(strata.members) > limits.STRATA:
        parts = counted(len(strata.members), "part")
        raise InputError(
            f"That divides the land into {parts}; the limit is {limits.STRATA} strata."
        )
    seen: set[str] = set()
    for name in strata.names:
        if key(name) in seen:
            raise InputError(f"Two strata would be named {quoted([name])}. Rename one.")
        seen.add(key(name))
