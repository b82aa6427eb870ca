"""The one pass from a request to its fits: read, place, check, pair and fit."""

from dataclasses import replace
from typing import NamedTuple

from mrvcore.analysis.cover import read_grid
from mrvcore.analysis.estimates.fitting import Fitted, fit_sample
from mrvcore.analysis.estimates.learned import Learn, with_learner
from mrvcore.analysis.pairing import paired, revisited_values
from mrvcore.analysis.request import Request
from mrvcore.analysis.samples import Sample, Setting, control_sample, project_sample, revisit_sample
from mrvcore.analysis.strata import listed_division, read_strata
from mrvcore.analysis.visits import Visit, Visits, read_visits


class Fits(NamedTuple):
    read: Visits
    setting: Setting
    fitted: list[Fitted]
    levels: list[Fitted]


def fit_campaigns(request: Request, learn: Learn) -> Fits:
    read, geography, maps = read_visits(request), request.geography, None
    if geography.rasters or geography.boundary:
        from mrvcore.analysis.maps import read_maps  # the map libraries are slow to import

        maps = read_maps(geography, request.sampling.stratum)
    first, grid = read.project[0], read_grid(request)
    strata, breakdown = read_strata(request.sampling, first.sheet, maps, grid), request.breakdown
    parts = (
        listed_division(breakdown.parts, breakdown.by or "", first.sheet, maps)
        if breakdown.parts
        else None
    )
    setting = Setting(strata, maps, grid, parts, first.table)

    def fit(samples: list[Sample]) -> list[Fitted]:
        return [fit_sample(request, sample, setting.strata) for sample in samples]

    def learned(fitted: list[Fitted]) -> list[Fitted]:
        return [with_learner(request, own, setting, learn) for own in fitted]

    project, controls = (_samples(request, site, setting) for site in (read.project, read.controls))
    if not request.sampling.pair_by:
        levels = learned(fit(project))
        ends = [level for level in levels if level.sample.sign]
        return Fits(read, setting, ends + fit(controls), levels)
    pairs = [paired(site[0], site[-1], geography) for site in (project, controls) if site]
    changes = learned(fit(pairs))
    levels = fit([_among(pairs[0], project[0], sample) for sample in project])
    return Fits(read, setting, changes, levels)


def _samples(request: Request, site: list[Visit], setting: Setting) -> list[Sample]:
    def sample(visit: Visit) -> Sample:
        if request.sampling.pair_by and visit is not site[0]:
            return revisit_sample(request, visit)
        build = control_sample if visit.campaign.is_control else project_sample
        return build(request, visit, setting)

    return [sample(visit) for visit in site]


def _among(pairs: Sample, first: Sample, later: Sample) -> Sample:
    """A campaign at the points that were paired, with the first campaign's design."""
    values = revisited_values(first, later)
    values = values[values.index.isin(pairs.values.index)]
    return replace(
        first, values=values, role=later.role, warnings=later.warnings, omissions=later.omissions
    )
