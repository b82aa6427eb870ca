"""What may be wrong with a campaign that was drawn."""

from collections.abc import Iterator

import numpy as np

from mrvcore.fieldwork.asking.request import FieldRequest
from mrvcore.fieldwork.dividing.strata import LandStrata
from mrvcore.fieldwork.drawing.campaign import FieldCampaign
from mrvcore.fieldwork.drawing.controls import match_strata
from mrvcore.fieldwork.drawing.placement import PointSample, uses_triangles
from mrvcore.sampling.draws import MOST_TRIANGULATED
from mrvcore.standards.conditions import CONTROL_STRATA
from mrvcore.standards.rule import Rule
from mrvcore.wording import counted, percent, quoted


def campaign_warnings(campaign: FieldCampaign) -> list[str]:
    """Those from reading the files, and then those about the points; the project's come first."""
    request = campaign.request
    project = campaign.project
    warnings = [
        *project.strata.warnings,
        *_unused_files(request, project.strata),
        *_map_taken_for_soil(request),
        *_below_standard_minimum(project, request),
        *_points_spent_on_tiny_strata(project),
        *_differs_from_first_release(project.strata, request),
    ]
    if campaign.control and request.control:
        sites = campaign.control.strata
        warnings += sites.warnings
        warnings += _unmatched(project.strata, sites, request.control.file.name, request.standard)
        warnings += _too_few_sites(campaign.control, request.standard)
        warnings += _strata_on_one_site(campaign.control)
    return warnings


def _unused_files(request: FieldRequest, strata: LandStrata) -> Iterator[str]:
    is_neyman = request.design.allocation == "neyman"
    map_divides_sites = strata.rule and request.control
    map_gives_spreads = is_neyman and not request.pilot
    map_is_used = request.design.cuts_map or map_divides_sites or map_gives_spreads
    if request.maps.raster and not map_is_used:
        yield "The map was not used. It serves map strata, or Neyman allocation."
    if request.pilot and not is_neyman:
        yield "The pilot was not used. It serves Neyman allocation."


def _map_taken_for_soil(request: FieldRequest) -> Iterator[str]:
    map_gives_spreads = request.design.allocation == "neyman" and not request.pilot
    if request.design.cuts_map and map_gives_spreads and request.settings.r2 == 1:
        yield (
            "The map's spread is taken for the soil's, which crowds the points into its highest "
            "and lowest strata. Give the map's r², unless it is nearly perfect."
        )


def _below_standard_minimum(sample: PointSample, request: FieldRequest) -> Iterator[str]:
    if len(sample.counts) == 1 or not request.minimum_follows_standard:
        return
    standard = request.standard
    minimum = standard.fewest_in_stratum
    names = np.array(sample.strata.names, dtype=object)[sample.units < minimum]
    if not len(names):
        return
    subject = f"Stratum {quoted(names)} has"
    if len(names) > 3:
        subject = f"{len(names)} strata have"
    units = "draws of fields" if sample.points_per_field else "points"
    amount = f"fewer than {minimum}"
    if (sample.units[sample.units < minimum] == 2).all():
        amount = "only two"
    yield f"{subject} {amount} {units}. {standard.title} asks for {minimum} in each."


def _points_spent_on_tiny_strata(sample: PointSample) -> Iterator[str]:
    """Tiny strata would get no point by area, and get theirs only through the minimum."""
    areas = sample.strata.areas
    points_by_area = areas / areas.sum() * sample.units.sum()
    is_tiny = (points_by_area < 0.5) & (sample.counts == sample.counts.min())
    spent = sample.counts[is_tiny].sum()
    if spent > 0.1 * sample.n:
        names = np.array(sample.strata.names, dtype=object)[is_tiny]
        yield (
            f"{spent} of the points go to strata that hold "
            f"{percent(areas[is_tiny].sum() / areas.sum(), 1)} of the land, such as "
            f"{quoted(names[:3])}. Merging small strata would buy more precision."
        )


def _differs_from_first_release(strata: LandStrata, request: FieldRequest) -> Iterator[str]:
    settings = request.settings
    if request.design.draws_fields:
        return
    if strata.plain and not settings.draw and not uses_triangles(strata, settings):
        yield (
            f"An outline of over {MOST_TRIANGULATED:,} vertices is sampled in a faster way than in "
            "mrvcore 0.1. To repeat points drawn with that release, use --draw triangles."
        )


def _unmatched(
    project: LandStrata, sites: LandStrata, file_name: str, standard: Rule
) -> Iterator[str]:
    match = match_strata(project, sites)
    demands_same_strata = CONTROL_STRATA in {condition.topic for condition in standard.conditions}
    if not match.same_strata:
        fact = "The control sites are not in the project's strata"
        if demands_same_strata:
            fact += f", as {standard.title} demands"
        yield (
            f"{fact}. For that, {file_name} needs the same attribute and values, and any raster "
            "that the strata came from must be given and cover it."
        )
    elif project.land.has_patches:
        fact = "Control sites cannot lie in the project's compact patches"
        if demands_same_strata:
            fact += f", and {standard.title} demands the same strata for both"
        yield f"{fact}. Strata from an attribute or a map can be shared."
    if match.only_in_project:
        kinds = quoted(match.only_in_project)
        yield f"No control site has land in stratum {kinds}. Add one that has."
    if match.only_on_sites:
        kinds = quoted(match.only_on_sites)
        yield f"Control land in {kinds} gets no points: the project has none."


def _strata_on_one_site(control: PointSample) -> Iterator[str]:
    if not control.has_clusters:
        return
    sites = control.main_points.groupby("stratum", sort=False).draw.nunique()
    if sites.min() == 1:
        yield (
            f"In stratum {quoted(sites.index[sites == 1])}, all control points lie on one site. "
            "The analysis must then compare sites across strata, which tends to overstate the "
            "standard error. Add a site, or take fewer strata."
        )


def _too_few_sites(control: PointSample, standard: Rule) -> Iterator[str]:
    sampled_sites = control.main_points.farm.nunique()
    if sampled_sites < standard.fewest_control_sites:
        yield (
            f"The control points lie on {counted(sampled_sites, 'site')}. {standard.title} demands "
            f"{standard.fewest_control_sites} or more, and credits nothing without them."
        )
