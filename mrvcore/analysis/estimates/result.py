"""The answer to a request."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from mrvcore.analysis import repeats
from mrvcore.analysis.covariates import share_doubts
from mrvcore.analysis.dates import years_between
from mrvcore.analysis.estimates.checks import checks, worrying_skew
from mrvcore.analysis.estimates.domains import Parts, estimate_by_part
from mrvcore.analysis.estimates.fitting import Fitted, signed_sum
from mrvcore.analysis.estimates.learned import Learn, is_mapped
from mrvcore.analysis.estimates.pipeline import fit_campaigns
from mrvcore.analysis.estimates.rates import rate_doubts
from mrvcore.analysis.request import Request
from mrvcore.analysis.samples import Setting
from mrvcore.analysis.visits import Visits
from mrvcore.errors import InputError
from mrvcore.estimation import Estimate
from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION
from mrvcore.inputs.tables.headings import heading
from mrvcore.inputs.tables.table import Omission
from mrvcore.learning import LearnedFit, learn
from mrvcore.wording import NAMES, listing

if TYPE_CHECKING:
    from mrvcore.analysis.maps import Maps


@dataclass(frozen=True, eq=False)
class Analysis:
    request: Request
    read: Visits
    setting: Setting
    fitted: list[Fitted]  # the campaigns, or their paired differences; the project's come first
    levels: list[Fitted]  # each of the project's campaigns on its own
    learn: Learn

    @property
    def maps(self) -> Maps | None:
        return self.setting.maps

    @property
    def target(self) -> str:
        return heading(self.read.visits[0].target).title

    @property
    def unit(self) -> str:
        return self.read.scale.unit

    @property
    def confidence(self) -> float:
        return self.request.model.confidence

    @property
    def project(self) -> list[Fitted]:
        return [fitted for fitted in self.fitted if not fitted.sample.is_control]

    @property
    def controls(self) -> list[Fitted]:
        return [fitted for fitted in self.fitted if fitted.sample.is_control]

    @property
    def n(self) -> int:
        """The project's usable samples; when paired, its usable points."""
        return sum(fitted.n for fitted in self.project)

    @property
    def years(self) -> float | None:
        return years_between(self.read.project[0].when, self.read.project[-1].when)

    @property
    def _areas(self) -> dict[str, float]:
        strata, maps = self.setting.strata, self.maps
        areas = {
            "given": self.request.sampling.area,
            "of the strata": strata and strata.hectares,
            "of the maps": maps and maps.area,
        }
        return {origin: float(area) for origin, area in areas.items() if area}

    @cached_property
    def area(self) -> float | None:
        if self._areas or not self.parts:
            return next(iter(self._areas.values()), None)
        return sum(part.area or 0 for part in self.parts.estimates.values()) or None

    @cached_property
    def parts(self) -> Parts | None:
        if not self.request.breakdown.by:
            return None
        area = next(iter(self._areas.values()), None)
        return estimate_by_part(self.request, self.project, self.setting, area)

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        names = [name for name in NAMES if all(name in fitted.fits for fitted in self.project)]
        return {name: combined(self.fitted, name) for name in names}

    @property
    def recommended(self) -> str:
        """By the design and the inputs alone, never by which result looks better."""
        if self.is_mismatched:
            return "hte"
        modelled = [f.n for f in self.fitted if {"regression", self.assisted} & f.fits.keys()]
        enough = self.assisted in self.estimates and min(modelled) >= MINIMUM_FOR_REGRESSION
        return self.assisted if enough else "hte"

    @property
    def is_mismatched(self) -> bool:
        """Then the line's means are in doubt too, since they come from the same rows."""
        return any(fitted.mismatch for fitted in self.fitted)

    @property
    def assisted(self) -> str:
        """The estimator that uses the map: the learned model if one was chosen and fitted."""
        return "learned" if "learned" in self.estimates else "regression"

    @property
    def learned(self) -> list[LearnedFit]:
        """One for each of the project's samples, or none."""
        fits = [fitted.fits.get("learned") for fitted in self.project]
        return [fit for fit in fits if isinstance(fit, LearnedFit)] if all(fits) else []

    @property
    def has_predicted_map(self) -> bool:
        if not (self.learned and all(is_mapped(f.terms, self.maps) for f in self.project)):
            return False
        training = self.learned[0].training
        if training.learner.needs_parts:
            return bool(self.parts and self.parts.attribute and not training.area.is_stratified)
        return not training.area.is_stratified or bool(self.maps and self.maps.strata_areas)

    def ends(self, estimate: Estimate) -> tuple[float, float]:
        """Of the interval that was asked for, or of the t interval where that one cannot be had."""
        interval = self.request.model.interval if estimate.jackknife else "t"
        return estimate.confidence_interval(self.confidence, interval=interval)

    def reach(self, estimate: Estimate) -> tuple[float, float]:
        """How far that interval reaches below the estimate, and above it."""
        if self.request.model.interval == "t" or not estimate.jackknife:
            return estimate.margin(self.confidence), estimate.margin(self.confidence)
        low, high = self.ends(estimate)
        return estimate.mean - low, high - estimate.mean

    def skew_aware_too(self, estimate: Estimate) -> tuple[float, float] | None:
        """The interval to show beside the usual one, when the skew check fires."""
        if self.request.model.interval == "t" and estimate.jackknife and self._is_skewed:
            return estimate.confidence_interval(self.confidence, interval="skew-aware")
        return None

    @cached_property
    def _is_skewed(self) -> bool:
        return any(map(worrying_skew, self.fitted))

    @property
    def best(self) -> Estimate:
        return self.estimates[self.recommended]

    def total(self, per_hectare: float, area: float | None = None) -> float | None:
        """Over the project, or over another area, in the scale's unit for totals."""
        scale, area = self.read.scale, area or self.area
        return area * per_hectare * scale.total_factor if area and scale.total_unit else None

    @property
    def variance_ratio(self) -> float | None:
        """The gain realised: the assisted estimate's variance over the plain mean's."""
        plain = self.estimates["hte"].standard_error
        if self.assisted not in self.estimates or self._is_exact("hte"):
            return None
        return (self.estimates[self.assisted].standard_error / plain) ** 2

    def equivalent_n(self, estimator: str) -> float | None:
        """The simple random samples that would be as precise, with no map and no strata."""
        if self._is_exact(estimator):
            return None
        plain = sum(fitted.total_variance / fitted.n for fitted in self.fitted)
        return self.n * plain / self.estimates[estimator].standard_error ** 2

    def _is_exact(self, estimator: str) -> bool:
        size = max(float(fitted.sample.values.abs().max()) for fitted in self.fitted)
        return self.estimates[estimator].standard_error <= 1e-12 * size

    @cached_property
    def other_basis(self) -> Analysis | None:
        """A lab sheet's change at a fixed depth if this one is at equal mass, and the reverse."""
        measurement = self.request.measurement
        if not (measurement.lab and self.request.is_change):
            return None
        lab = replace(measurement.lab, reference_mass=None if self.read.by_mass else "lightest")
        request = replace(self.request, measurement=replace(measurement, lab=lab))
        try:
            return Analysis(request, *fit_campaigns(request, self.learn), self.learn)
        except InputError:
            return None

    @property
    def omissions(self) -> list[Omission]:
        samples = (fitted.sample for fitted in (*self.fitted, *self.levels))
        grid = self.setting.grid.omissions if self.setting.grid else []
        return list(dict.fromkeys([*(o for sample in samples for o in sample.omissions), *grid]))

    @cached_property
    def warnings(self) -> list[str]:
        sources = (self.read, self.setting.strata, self.maps, self.parts)
        texts = [*map(str, self.omissions), *(t for s in sources if s for t in s.warnings)]
        for fitted in self.fitted:
            prefix = f"{fitted.sample.role.capitalize()}: " if len(self.fitted) > 1 else ""
            texts += [*fitted.sample.warnings, *fitted.warnings]
            texts += [prefix + text for text in checks(fitted)]
        texts += [text for level in self.levels for text in level.sample.warnings]
        # These come last, where a page never folds them away.
        mismatches = [f.mismatch for f in (*self.fitted, *self.levels) if f.mismatch]
        return list(dict.fromkeys([*texts, *self._doubts(), *mismatches]))

    def _doubts(self) -> Iterator[str]:
        request, areas = self.request, self._areas
        if areas and max(areas.values()) > 1.02 * min(areas.values()):
            stated = "; ".join(f"{origin}, {area:,.1f} ha" for origin, area in areas.items())
            yield (
                f"The areas disagree: {stated}. Totals use the first. Areas and means should "
                "describe the same land."
            )
        for covariate in request.model.covariates:
            yield from share_doubts(covariate, self.area)
        if request.controls and self.project[0].terms and not request.model.control_covariates:
            yield (
                "The control sites use their plain mean, since the covariates' means over the "
                "project do not hold for them. Give their own means to use the map there too."
            )
        plain = [NAMES[name] for name, own in self.estimates.items() if not own.jackknife]
        if request.model.interval != "t" and plain:
            yield (
                f"The skew-aware interval needs the jackknife, which fails for {listing(plain)}, "
                "since one point alone fixes a coefficient. The usual interval is shown for it."
            )
        if request.is_change:
            yield from rate_doubts(self.read, self.levels)
        for site in (self.read.project, self.read.controls):
            if len(site) > 1 and not request.sampling.pair_by:
                first, last = site[0], site[-1]
                values = first.values.dropna(), last.values.dropna()
                yield from repeats.pairing_doubts(
                    first.table, last.table, values, request.geography
                )


def combined(fitted: list[Fitted], estimator: str) -> Estimate:
    return signed_sum((own.sample.sign, own.fit_or_plain(estimator)) for own in fitted)


def analyse(request: Request, learn: Learn = learn) -> Analysis:
    analysis = Analysis(request, *fit_campaigns(request, learn), learn)
    _ = analysis.warnings  # whatever can be refused is refused now
    return analysis
