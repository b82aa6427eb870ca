"""From a request to the points of one campaign. The page and the command both call `draw`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from mrvcore.errors import InputError
from mrvcore.fieldwork.controls import draw_controls
from mrvcore.fieldwork.placement import USUAL_MINIMUM, Sample, by_triangles, draw_sample, share_out
from mrvcore.fieldwork.request import Division, Effort, FieldRequest, Outline
from mrvcore.fieldwork.saved import read_saved
from mrvcore.fieldwork.spreads import spreads
from mrvcore.fieldwork.strata import Strata, stratify, stratify_like
from mrvcore.inputs.maps.boundary import Boundary, read_boundary
from mrvcore.sampling.allocation import FEWEST
from mrvcore.sampling.draws import MOST_TRIANGULATED
from mrvcore.wording import percent, quoted


@dataclass(frozen=True, eq=False)
class Campaign:
    request: FieldRequest
    project: Sample
    control: Sample | None
    warnings: list[str]

    @property
    def samples(self) -> list[Sample]:
        return [self.project, *([self.control] if self.control else [])]


def boundary_of(outline: Outline) -> Boundary:
    return read_boundary(outline.file, outline.crs, outline.layer, outline.frame)


def strata_of(request: FieldRequest) -> Strata:
    """They are remembered with the boundary's file, so a new n or seed only draws again."""
    outline, division, maps = request.boundary, request.division, request.maps
    if not (saved := read_saved(outline.file)):
        return outline.file.remember(
            (outline, division, maps), lambda: stratify(boundary_of(outline), division, maps)
        )
    if division != Division() or maps.map_strata or (maps.classes and not request.control):
        raise InputError(
            f"{outline.file.name} holds finished strata, with their farms and edges. To divide "
            "the land anew, give its boundary."
        )
    return saved


def draw(request: FieldRequest) -> Campaign:
    strata, effort = strata_of(request), request.effort
    warnings, spread = [*strata.warnings, *_unused(request, strata)], None
    if effort.allocation == "neyman":
        spread, doubts = spreads(strata, request)
        members = zip(strata.members, spread.tolist(), strict=True)
        strata = replace(strata, members=[replace(member, spread=s) for member, s in members])
        warnings += doubts
    # The first release shared the points of its designs with a minimum of two.
    usual = FEWEST if strata.plain and spread is None else USUAL_MINIMUM
    counts = share_out("n", effort.n, strata.areas, effort, spread, usual)
    project, control = draw_sample(strata, counts, strata.areas, effort), None
    warnings += _doubts(project, effort)
    if request.control:
        sites = _control_strata(strata, request.control, request)
        control, doubts = draw_controls(strata, sites, request.control.file.name, effort)
        warnings += doubts
    return Campaign(request, project, control, warnings)


def _control_strata(project: Strata, outline: Outline, request: FieldRequest) -> Strata:
    if saved := read_saved(outline.file, control=True) or read_saved(outline.file):
        return saved
    division = replace(request.division, edge=project.land.edge, stratum=project.land.attribute)
    return outline.file.remember(
        (request.boundary, outline, division, request.maps),
        lambda: stratify_like(project, boundary_of(outline), division, request.maps),
    )


def _unused(request: FieldRequest, strata: Strata) -> Iterator[str]:
    neyman = request.effort.allocation == "neyman"
    cut = request.maps.map_strata or (strata.sorter and request.control)
    if request.maps.raster and not (cut or (neyman and not request.pilot)):
        yield "The map was not used. It serves map strata, or Neyman allocation."
    if request.pilot and not neyman:
        yield "The pilot was not used. It serves Neyman allocation."


def _doubts(sample: Sample, effort: Effort) -> Iterator[str]:
    strata, counts = sample.strata, sample.counts
    names = np.array([stratum.name for stratum in strata.members], dtype=object)
    if len(names) > 1 and not effort.minimum and len(few := names[counts < USUAL_MINIMUM]):
        which = f"Stratum {quoted(few)} has" if len(few) < 4 else f"{len(few)} strata have"
        yield f"{which} only two points. Most standards ask for {USUAL_MINIMUM} in each."
    tiny = (strata.areas / strata.areas.sum() * sample.n < 0.5) & (counts == counts.min())
    if counts[tiny].sum() > 0.1 * sample.n:
        yield (
            f"{counts[tiny].sum()} of the points go to strata that hold "
            f"{percent(strata.areas[tiny].sum() / strata.areas.sum(), 1)} of the land, such as "
            f"{quoted(names[tiny][:3])}. Merging small strata would buy more precision."
        )
    if strata.plain and not effort.draw and not by_triangles(strata, effort):
        yield (
            f"An outline of over {MOST_TRIANGULATED:,} vertices is sampled in a faster way than in "
            "mrvcore 0.1. To repeat points drawn with that release, use --draw triangles."
        )
