"""The answer to a request, and the one pass that leads to it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from mrvcore.analysis.estimates import change_checks
from mrvcore.analysis.estimates.checks import worrying_skew
from mrvcore.analysis.estimates.domain_frame import DomainFrame
from mrvcore.analysis.estimates.domains import DomainEstimates, estimate_domains
from mrvcore.analysis.estimates.fitting import FittedSample, fit_sample
from mrvcore.analysis.estimates.learned import Learn, is_mapped, with_learner
from mrvcore.analysis.estimates.periods import (
    CampaignMean,
    Comparison,
    MeasuredPeriod,
    fit_independent,
    fit_revisited,
)
from mrvcore.analysis.preparation.campaigns import PreparedCampaigns, prepare
from mrvcore.analysis.preparation.covariates import share_warnings
from mrvcore.analysis.preparation.samples import CheckedSample
from mrvcore.analysis.preparation.setting import Setting
from mrvcore.analysis.preparation.visits import Visits
from mrvcore.analysis.request import Request
from mrvcore.errors import InputError
from mrvcore.estimation import Estimate
from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION
from mrvcore.inputs.tables.headings import heading
from mrvcore.inputs.tables.table import Omission
from mrvcore.learning import LearnedFit, learn
from mrvcore.wording import NAMES, listing

if TYPE_CHECKING:
    from mrvcore.analysis.preparation.maps import ProjectMaps


def analyse(request: Request, learn: Learn = learn) -> Analysis:
    """Prepare the campaigns, fit every estimator, and check the result."""
    analysis = _prepare_and_fit(request, learn)
    _ = analysis.warnings  # whatever can be refused is refused now
    return analysis


def _prepare_and_fit(request: Request, learn: Learn) -> Analysis:
    prepared = prepare(request)
    domain_frame = None
    if request.breakdown.by:
        domain_frame = DomainFrame(request.breakdown.by, request.sampling.stratum, prepared)

    def fit(sample: CheckedSample) -> FittedSample:
        return fit_sample(sample, request.model)

    def fit_and_learn(sample: CheckedSample) -> FittedSample:
        return with_learner(fit(sample), request.model, prepared.setting.maps, domain_frame, learn)

    if request.sampling.pair_by:
        fits = fit_revisited(prepared, fit_change=fit_and_learn, fit_level=fit)
    else:
        fits = fit_independent(prepared, fit_and_learn)
    return Analysis(
        request, prepared, fits.overall, fits.periods, fits.campaigns, domain_frame, learn
    )


def _cluster_count(samples: list[FittedSample]) -> int | None:
    return sum(fitted.units for fitted in samples if fitted.sample.clusters) or None


@dataclass(frozen=True, eq=False)
class Analysis:
    """A mean or a change by every estimator, with all that a page or a report says about it."""

    request: Request  # kept for the project file and the command that repeats the result
    prepared: PreparedCampaigns
    overall: Comparison  # the only campaign, or the change from the first to the last
    periods: list[MeasuredPeriod]  # from each campaign to the next
    campaigns: list[CampaignMean]
    domain_frame: DomainFrame | None
    learn: Learn

    # What was measured

    @property
    def read(self) -> Visits:
        return self.prepared.read

    @property
    def setting(self) -> Setting:
        return self.prepared.setting

    @property
    def maps(self) -> ProjectMaps | None:
        return self.setting.maps

    @property
    def target(self) -> str:
        return heading(self.read.visits[0].target).title

    @property
    def unit(self) -> str:
        return self.read.scale.unit

    @property
    def is_change(self) -> bool:
        return bool(self.periods)

    @property
    def is_paired(self) -> bool:
        return bool(self.request.sampling.pair_by)

    @property
    def has_several_periods(self) -> bool:
        return len(self.periods) > 1

    @property
    def periods_lack_baseline(self) -> bool:
        """Whether there are control sites, but only at the first and the last of many campaigns."""
        return bool(self.controls) and not self.periods[0].comparison.controls

    @property
    def years(self) -> float | None:
        return self.read.years

    @cached_property
    def area(self) -> float | None:
        """In ha. Where nothing else gives it, it is the sum of the domains' areas."""
        if self.prepared.area or not self.domains:
            return self.prepared.area
        return sum(domain.area or 0 for domain in self.domains.estimates.values()) or None

    # The samples

    @property
    def fitted(self) -> list[FittedSample]:
        """The samples behind the estimates, with the project's first."""
        return self.overall.samples

    @property
    def project(self) -> list[FittedSample]:
        return self.overall.project

    @property
    def controls(self) -> list[FittedSample]:
        return self.overall.controls

    @property
    def samples_with_periods(self) -> list[FittedSample]:
        """The samples behind the estimates, and those behind each period's credits."""
        samples = self.fitted
        for period in self.periods:
            samples += period.comparison.samples
        return list(dict.fromkeys(samples))

    @property
    def n(self) -> int:
        """The project's usable samples, or its usable pairs."""
        return sum(fitted.n for fitted in self.project)

    @property
    def clusters(self) -> int | None:
        """The project's usable fields, counted as `n` counts points. None if none were drawn."""
        return _cluster_count(self.project)

    @property
    def control_clusters(self) -> int | None:
        return _cluster_count(self.controls)

    # The estimates

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        """By each estimator that applies, from the first campaign to the last, net of controls."""
        estimates = {}
        for name in NAMES:
            if all(name in fitted.fits for fitted in self.project):
                estimates[name] = self.overall.net(name)
        return estimates

    @property
    def assisted(self) -> str:
        """The estimator that uses the map: the learned model if one was chosen and fitted."""
        if "learned" in self.estimates:
            return "learned"
        return "regression"

    @cached_property
    def recommended(self) -> str:
        """It follows from the design and the inputs, and never from which result looks better."""
        if self.is_mismatched or self.assisted not in self.estimates:
            return "hte"
        for fitted in self.samples_with_periods:
            has_model = "regression" in fitted.fits or self.assisted in fitted.fits
            if has_model and fitted.units < MINIMUM_FOR_REGRESSION:
                return "hte"
        return self.assisted

    @property
    def best(self) -> Estimate:
        return self.estimates[self.recommended]

    @property
    def steps(self) -> list[Estimate | None]:
        """Each campaign's change since the one before, with no baseline. The first has none."""
        return [None, *(period.comparison.gross(self.recommended) for period in self.periods)]

    @property
    def is_mismatched(self) -> bool:
        """Whether the area's rows are unlike the samples. The line's means come from them too."""
        return any(fitted.mismatch for fitted in self.samples_with_periods)

    @property
    def learned(self) -> list[LearnedFit]:
        """A learned fit for each of the project's samples, or none at all."""
        fits = [fitted.fits.get("learned") for fitted in self.project]
        if not all(fits):
            return []
        return [fit for fit in fits if isinstance(fit, LearnedFit)]

    @property
    def has_predicted_map(self) -> bool:
        """Whether the learned model can predict every cell: it needs rasters, and any zones."""
        all_from_rasters = all(is_mapped(fitted.terms, self.maps) for fitted in self.project)
        if not (self.learned and all_from_rasters):
            return False
        training = self.learned[0].training
        is_stratified = training.area.is_stratified
        if training.learner.needs_parts:
            return bool(self.domains and self.domains.attribute) and not is_stratified
        if is_stratified:
            return bool(self.maps and self.maps.strata_areas)
        return True

    @cached_property
    def domains(self) -> DomainEstimates | None:
        if self.domain_frame is None:
            return None
        mixed_model = self.request.model.learner == "mixed"
        return estimate_domains(
            self.project, self.domain_frame, self.prepared.area, mixed_model=mixed_model
        )

    @cached_property
    def other_basis(self) -> Analysis | None:
        """A lab sheet's change at a fixed depth if this one is at equal mass, and the reverse."""
        measurement = self.request.measurement
        if not (measurement.lab and self.is_change):
            return None
        reference_mass = None if self.read.by_mass else "lightest"
        lab = replace(measurement.lab, reference_mass=reference_mass)
        request = replace(self.request, measurement=replace(measurement, lab=lab))
        try:
            return _prepare_and_fit(request, self.learn)
        except InputError:
            return None

    def total(self, per_hectare: float, area: float | None = None) -> float | None:
        """The total over the project, or over another area, in the scale's unit for totals."""
        scale = self.read.scale
        area = area or self.area
        if not (area and scale.total_unit):
            return None
        return area * per_hectare * scale.total_factor

    # Intervals and precision

    @property
    def confidence(self) -> float:
        return self.request.model.confidence

    @property
    def wants_skew_aware(self) -> bool:
        return self.request.model.interval != "t"

    def interval(self, estimate: Estimate) -> tuple[float, float]:
        """The interval that was asked for, or the t interval where that one cannot be had."""
        if self.wants_skew_aware and estimate.jackknife:
            return estimate.confidence_interval(self.confidence, interval="skew-aware")
        return estimate.confidence_interval(self.confidence)

    def margins(self, estimate: Estimate) -> tuple[float, float]:
        """How far that interval reaches below the estimate, and above it."""
        if self.wants_skew_aware and estimate.jackknife:
            low, high = self.interval(estimate)
            return estimate.mean - low, high - estimate.mean
        margin = estimate.margin(self.confidence)
        return margin, margin

    def skew_aware_too(self, estimate: Estimate) -> tuple[float, float] | None:
        """The interval to show beside the usual one, when the skew check fires."""
        if self.wants_skew_aware or not estimate.jackknife or not self._is_skewed:
            return None
        return estimate.confidence_interval(self.confidence, interval="skew-aware")

    @cached_property
    def _is_skewed(self) -> bool:
        return any(worrying_skew(fitted) for fitted in self.fitted)

    @property
    def variance_ratio(self) -> float | None:
        """The gain from the map: the assisted estimate's variance over the plain mean's."""
        if self.assisted not in self.estimates or self._has_no_error("hte"):
            return None
        assisted_error = self.estimates[self.assisted].standard_error
        return (assisted_error / self.estimates["hte"].standard_error) ** 2

    def equivalent_n(self, estimator: str) -> float | None:
        """The effective sample size: n · Σ (S² / n_i) / SE², over the samples i.

        So many simple random samples would be as precise, with no map and no strata.
        """
        if self._has_no_error(estimator):
            return None
        simple_variance = sum(fitted.total_variance / fitted.n for fitted in self.fitted)
        return self.n * simple_variance / self.estimates[estimator].standard_error ** 2

    def _has_no_error(self, estimator: str) -> bool:
        largest_value = max(float(fitted.sample.values.abs().max()) for fitted in self.fitted)
        return self.estimates[estimator].standard_error <= 1e-12 * largest_value

    # What the reader is warned of

    @property
    def omissions(self) -> list[Omission]:
        """The rows that were left out, and why."""
        omissions = []
        for fitted in self._every_sample:
            omissions += fitted.sample.omissions
        if self.setting.grid:
            omissions += self.setting.grid.omissions
        return list(dict.fromkeys(omissions))

    @cached_property
    def warnings(self) -> list[str]:
        """The gravest come last, where a page never folds them away."""
        warnings = [str(omission) for omission in self.omissions]
        warnings += self.prepared.warnings
        if self.domains:
            warnings += self.domains.warnings
        warnings += change_checks.comparison_warnings(self.overall, self.periods)
        for campaign in self.campaigns:
            warnings += campaign.fitted.sample.warnings
        warnings += self._model_warnings()
        warnings += change_checks.implausible_rates(
            self.campaigns,
            self.read.project,
            is_stock=self.read.scale.is_stock,
            is_paired=self.is_paired,
        )
        if self.periods_lack_baseline:
            warnings.append(change_checks.NO_BASELINE)
        warnings += [fitted.mismatch for fitted in self._every_sample if fitted.mismatch]
        return list(dict.fromkeys(warnings))

    @property
    def _every_sample(self) -> list[FittedSample]:
        return self.samples_with_periods + [campaign.fitted for campaign in self.campaigns]

    def _model_warnings(self) -> Iterator[str]:
        model = self.request.model
        for covariate in model.covariates:
            yield from share_warnings(covariate, self.area)
        if self.controls and self.project[0].terms and not model.control_covariates:
            yield (
                "The control sites use their plain mean, since the covariates' means over the "
                "project do not hold for them. Give their own means to use the map there too."
            )
        without_jackknife = [
            NAMES[name] for name, estimate in self.estimates.items() if not estimate.jackknife
        ]
        if self.wants_skew_aware and without_jackknife:
            yield (
                "The skew-aware interval needs the jackknife, which fails for "
                f"{listing(without_jackknife)}, since one point or field alone fixes a "
                "coefficient. The usual interval is shown for it."
            )
