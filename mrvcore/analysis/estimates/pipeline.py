"""The one pass from a request to its fits: read, place, check, pair and fit."""

from typing import NamedTuple

from mrvcore.analysis.estimates.fitting import Fitted, fit_sample
from mrvcore.analysis.estimates.learned import Learn, with_learner
from mrvcore.analysis.preparation.campaigns import prepare
from mrvcore.analysis.preparation.samples import CheckedSample
from mrvcore.analysis.preparation.setting import Setting
from mrvcore.analysis.preparation.visits import Visits
from mrvcore.analysis.request import Request


class Fits(NamedTuple):
    read: Visits
    setting: Setting
    fitted: list[Fitted]
    levels: list[Fitted]


def fit_campaigns(request: Request, learn: Learn) -> Fits:
    prepared = prepare(request)
    read, setting = prepared.read, prepared.setting

    def fit(samples: list[CheckedSample]) -> list[Fitted]:
        return [fit_sample(request, sample, setting.strata) for sample in samples]

    def learned(fitted: list[Fitted]) -> list[Fitted]:
        return [with_learner(request, own, setting, learn) for own in fitted]

    project, controls = prepared.project, prepared.controls
    if not request.sampling.pair_by:
        levels = learned(fit(project))
        ends = [level for level in levels if level.sample.sign]
        return Fits(read, setting, ends + fit(controls), levels)
    pairs = [prepared.changes(site[0], site[-1]) for site in (project, controls) if site]
    changes = learned(fit(pairs))
    levels = fit([prepared.among(pairs[0], sample) for sample in project])
    return Fits(read, setting, changes, levels)
