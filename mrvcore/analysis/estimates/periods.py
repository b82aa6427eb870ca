"""The campaigns compared: from the first to the last, and period by period.

With revisited points, a period uses those of the first campaign's points that were measured at both
of its ends. Where some are missing, the periods need not add up to the whole change.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from mrvcore.analysis.estimates.fitting import FittedSample
from mrvcore.analysis.preparation.campaigns import PreparedCampaigns
from mrvcore.analysis.preparation.dates import years_between
from mrvcore.analysis.preparation.samples import CheckedSample
from mrvcore.analysis.preparation.visits import Visit
from mrvcore.estimation import Estimate, difference

FitSample = Callable[[CheckedSample], FittedSample]


@dataclass(frozen=True, eq=False)
class Comparison:
    """The samples behind one figure.

    The project has one sample for a mean, or for the differences at revisited points. For
    independent campaigns it has two, of which the earlier comes first. So have any control sites.
    """

    project: list[FittedSample]
    controls: list[FittedSample]

    @property
    def samples(self) -> list[FittedSample]:
        return [*self.project, *self.controls]

    def gross(self, estimator: str) -> Estimate:
        """The project's mean or change, with no baseline subtracted."""
        return later_less_earlier([fitted.fit_or_plain(estimator) for fitted in self.project])

    def baseline(self, estimator: str) -> Estimate | None:
        """The change on the control sites."""
        if not self.controls:
            return None
        return later_less_earlier([fitted.fit_or_plain(estimator) for fitted in self.controls])

    def net(self, estimator: str) -> Estimate:
        """The project's change less the controls'. Their variances add (VM0042, equation 70)."""
        baseline = self.baseline(estimator)
        if baseline is None:
            return self.gross(estimator)
        return difference(self.gross(estimator), baseline)


@dataclass(frozen=True, eq=False)
class MeasuredPeriod:
    """The time from one campaign to the next, which is credited on its own change and error."""

    label: str
    json_label: str
    years: float | None
    comparison: Comparison


@dataclass(frozen=True, eq=False)
class CampaignMean:
    """One of the project's campaigns alone. Of revisited points, it has those in the change."""

    label: str
    json_label: str  # a campaign that took long has its median day here
    year: float | None  # with a fraction, where the day is known
    fitted: FittedSample


@dataclass(frozen=True, eq=False)
class FittedCampaigns:
    overall: Comparison  # the only campaign, or the change from the first to the last
    periods: list[MeasuredPeriod]  # empty for a single campaign
    campaigns: list[CampaignMean]


def later_less_earlier(estimates: Sequence[Estimate]) -> Estimate:
    """The difference of two independent estimates. A single one is returned as it is."""
    if len(estimates) == 1:
        return estimates[0]
    earlier, later = estimates
    return difference(later, earlier)


def fit_independent(prepared: PreparedCampaigns, fit: FitSample) -> FittedCampaigns:
    """Fit each campaign once. A campaign in the middle ends one period and starts the next."""
    project = [fit(sample) for sample in prepared.project]
    controls = [fit(sample) for sample in prepared.controls]
    campaigns = _campaign_means(project, prepared.read.project)
    if len(project) == 1:
        return FittedCampaigns(Comparison(project, []), [], campaigns)

    overall = Comparison(_first_and_last(project), _first_and_last(controls))
    if len(controls) != len(project):
        controls = []  # those of the first and last campaign are no baseline for one period
    comparisons = [
        Comparison(project[start : start + 2], controls[start : start + 2])
        for start in range(len(project) - 1)
    ]
    periods = _periods(comparisons, prepared.read.project)
    return FittedCampaigns(overall, periods, campaigns)


def fit_revisited(
    prepared: PreparedCampaigns, fit_change: FitSample, fit_level: FitSample
) -> FittedCampaigns:
    """Fit the differences at revisited points. A period uses the points seen at both its ends."""

    def change(site: list[CheckedSample], start: int, end: int) -> list[FittedSample]:
        if not site:
            return []
        return [fit_change(prepared.changes(site[start], site[end]))]

    project = prepared.project
    controls = prepared.controls
    overall = Comparison(change(project, 0, -1), change(controls, 0, -1))
    pairs = overall.project[0].sample
    levels = [fit_level(prepared.among(pairs, sample)) for sample in project]

    if len(controls) != len(project):
        controls = []  # those of the first and last campaign are no baseline for one period
    if len(project) == 2:
        comparisons = [overall]
    else:
        comparisons = [
            Comparison(change(project, start, start + 1), change(controls, start, start + 1))
            for start in range(len(project) - 1)
        ]
    visits = prepared.read.project
    return FittedCampaigns(overall, _periods(comparisons, visits), _campaign_means(levels, visits))


def _first_and_last(site: list[FittedSample]) -> list[FittedSample]:
    if not site:
        return []
    return [site[0], site[-1]]


def _has_distinct_dates(visits: list[Visit]) -> bool:
    dates = {visit.when.label for visit in visits if visit.when}
    return len(dates) == len(visits)


def _campaign_labels(visits: list[Visit]) -> list[str]:
    """Campaigns go by their dates where those tell them apart, and else by their files."""
    if _has_distinct_dates(visits):
        return [visit.when.label for visit in visits if visit.when]
    return [visit.name for visit in visits]


def _shown_labels(visits: list[Visit], labels: list[str]) -> list[str]:
    """A campaign that took long goes by its months, if those tell it from the others."""
    shown = [visit.when.shown for visit in visits if visit.when]
    if _has_distinct_dates(visits) and len(set(shown)) == len(visits):
        return shown
    return labels


def _campaign_means(levels: list[FittedSample], visits: list[Visit]) -> list[CampaignMean]:
    is_dated = _has_distinct_dates(visits)
    campaigns = []
    labels = _campaign_labels(visits)
    shown_labels = _shown_labels(visits, labels)
    for shown, label, visit, fitted in zip(shown_labels, labels, visits, levels, strict=True):
        year = visit.when.year if is_dated and visit.when else None
        campaigns.append(CampaignMean(shown, label, year, fitted))
    return campaigns


def _periods(comparisons: list[Comparison], visits: list[Visit]) -> list[MeasuredPeriod]:
    labels = _campaign_labels(visits)
    if len(set(labels)) < len(labels):  # files of one name, from several folders
        labels = [f"campaign {number}" for number in range(1, len(labels) + 1)]
    shown = _shown_labels(visits, labels)
    periods = []
    for start, comparison in enumerate(comparisons):
        end = start + 1
        years = years_between(visits[start].when, visits[end].when)
        label = f"{shown[start]} to {shown[end]}"
        json_label = f"{labels[start]} to {labels[end]}"
        periods.append(MeasuredPeriod(label, json_label, years, comparison))
    return periods
