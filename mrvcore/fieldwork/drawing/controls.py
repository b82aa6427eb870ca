"""Points on control sites. Each of their strata stands for the project's land of the same kind."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.errors import InputError
from mrvcore.fieldwork.asking.request import FieldRequest
from mrvcore.fieldwork.dividing.land import containing, joined, projected
from mrvcore.fieldwork.dividing.strata import LandStrata
from mrvcore.fieldwork.drawing.allocation import allocate_controls
from mrvcore.fieldwork.drawing.field_draws import places_on_sites
from mrvcore.fieldwork.drawing.placement import PointSample, draw_sample
from mrvcore.inputs.cells import key
from mrvcore.sampling.draws import even_places
from mrvcore.wording import percent

_MOST_OVERLAP = 0.02  # of the control land; neighbours' outlines are seldom drawn to fit


@dataclass(frozen=True, eq=False)
class StrataMatch:
    """How the control sites' strata answer to the project's."""

    weights: Floats  # the project's area in ha that each stratum of the sites stands for
    same_strata: bool  # the sites are divided by all that divides the project, farms apart
    only_in_project: list[str]  # kinds of land
    only_on_sites: list[str]


def match_strata(project: LandStrata, sites: LandStrata) -> StrataMatch:
    """Match the strata by their kind: their label and class, as far as the sites have those."""
    project_kinds = _kinds_known_to_sites(project, sites)
    project_areas = defaultdict[str, float](float)
    for kind, stratum in zip(project_kinds, project.members, strict=True):
        project_areas[kind] += stratum.area

    site_kinds = _kinds(sites)
    site_keys = {key(kind) for kind in site_kinds}
    areas = {key(kind): area for kind, area in project_areas.items()}
    return StrataMatch(
        weights=np.array([areas.get(key(kind), 0.0) for kind in site_kinds]),
        same_strata=project_kinds == _kinds(project),
        only_in_project=[kind for kind in project_areas if key(kind) not in site_keys],
        only_on_sites=[kind for kind in site_kinds if key(kind) not in areas],
    )


def draw_controls(
    project: LandStrata, sites: LandStrata, file_name: str, request: FieldRequest
) -> PointSample:
    """The control points. `file_name` is that of the sites' boundary."""
    _require_apart(project, sites, file_name)
    weights = match_strata(project, sites).weights
    is_matched = weights > 0
    if not is_matched.any():
        raise InputError(
            f"No land in {file_name} is in any of the project's strata. Choose sites like the "
            "project's land, or other strata."
        )
    counts = np.zeros(len(weights), dtype=np.int64)
    counts[is_matched] = allocate_controls(weights[is_matched], request)
    settings = request.settings
    if not request.design.draws_fields:
        return draw_sample(sites, counts, weights, settings, is_control=True)
    places = places_on_sites(sites, counts, settings.seed)
    sample = draw_sample(sites, counts, weights, settings, is_control=True, main_places=places)
    site_names = sample.points.farm  # each site is a cluster
    return replace(sample, points=sample.points.assign(field=site_names, draw=site_names))


def _kinds(strata: LandStrata) -> list[str]:
    """What each stratum shares with those of other farms, and of the control sites."""
    return [joined(strata.label_of(stratum), stratum.class_name) for stratum in strata.members]


def _kinds_known_to_sites(project: LandStrata, sites: LandStrata) -> list[str]:
    """The project's kinds, without the label or the class if the sites have none."""
    sites_have_labels = any(sites.label_of(stratum) for stratum in sites.members)
    sites_have_classes = any(stratum.class_name for stratum in sites.members)
    kinds = []
    for stratum in project.members:
        names = []
        if sites_have_labels:
            names.append(project.label_of(stratum))
        if sites_have_classes:
            names.append(stratum.class_name)
        kinds.append(joined(*names))
    return kinds


def _require_apart(project: LandStrata, sites: LandStrata, file_name: str) -> None:
    places = even_places(sites.land.shapes, 2000)
    places = projected(places, sites.land.plane, project.land.plane)
    share_inside = float(np.mean(containing(project.land.shapes, places) >= 0))
    if share_inside > _MOST_OVERLAP:
        raise InputError(
            f"About {percent(share_inside)} of the control land in {file_name} lies inside the "
            "project. Cut the control sites out of the project's boundary."
        )
