"""Every estimator that applies to one checked sample."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from mrvcore.analysis.preparation.covariates import Term, settled_classes
from mrvcore.analysis.preparation.cover import Cover
from mrvcore.analysis.preparation.samples import CheckedSample
from mrvcore.analysis.request import ModelOptions
from mrvcore.arrays import Floats
from mrvcore.errors import InputError, ModelError
from mrvcore.estimation import Design, FirstPhase, Fit, Grid, cluster_design_effect, estimate
from mrvcore.estimation.domains import domain_mean
from mrvcore.estimation.working_model import redundant_covariates
from mrvcore.inputs.cells import respelled
from mrvcore.inputs.tables.quantities import stated_unit
from mrvcore.wording import quoted


@dataclass(frozen=True, eq=False)
class FittedSample:
    """One campaign, or the differences at revisited points, with each estimator's fit."""

    sample: CheckedSample
    terms: list[Term]  # the covariates that are in the working model
    stratum_means: Mapping[str, Floats]  # the terms' population means, by the stratum's label
    fits: dict[str, Fit]  # by estimator
    warnings: list[str]
    mismatch: str | None = None  # the warning that the area's rows are unlike the samples

    @property
    def design(self) -> Design:
        return self.sample.design

    @property
    def n(self) -> int:
        return len(self.sample.values)

    @property
    def units(self) -> int:
        """The independent draws: the fields or sites if there are any, and else the points."""
        return self.design.unit_count

    @property
    def unit_noun(self) -> str:
        if self.sample.clusters:
            return self.sample.cluster_noun
        return "sample"

    @property
    def has_shared_clusters(self) -> bool:
        return self.units < self.n

    @property
    def design_effect(self) -> float:
        """The plain mean's variance by clusters, over that of as many independent points.

        With no strata that is SE² / (S² / n), so it agrees with the effective sample size.
        """
        if self.stratum_count == 1 and self.total_variance:
            return self.n * self.fits["hte"].standard_error ** 2 / self.total_variance
        return cluster_design_effect(self.fits["hte"], self.design)

    @property
    def stratum_count(self) -> int:
        """Merged strata count as one, and so does a simple random sample."""
        return len(self.design.groups)

    @cached_property
    def covariates(self) -> Floats:
        return term_matrix(self.terms, self.sample)

    @property
    def population_means(self) -> Floats:
        """The terms' means over the whole area: Σ_h W_h X̄_h, with W_h a stratum's share."""
        means = np.zeros(len(self.terms))
        for group in self.design.groups:
            for label, share in group.items():
                means += share * self.stratum_means[label]
        return means

    def fit_or_plain(self, estimator: str) -> Fit:
        """A sample without a learned model enters with its line, or else with its plain mean."""
        if estimator == "learned" and estimator not in self.fits:
            estimator = "regression"
        return self.fits.get(estimator, self.fits["hte"])

    def residual_variance(self, estimator: str) -> float:
        """The variance that this estimator's model leaves unexplained."""
        return residual_variance(self.fits[estimator], self.design)

    @property
    def total_variance(self) -> float:
        """The variance over the whole area, which a simple random sample would face.

        It is Σ w (z - z̄)² + SE², where SE² makes up for z̄ being an estimate.
        """
        plain = self.fits["hte"]
        deviations = self.sample.values.to_numpy() - plain.mean
        return float(self.design.weights @ deviations**2) + plain.standard_error**2

    def r2(self, estimator: str) -> float | None:
        """The adjusted r² within strata: 1 - the model's residual variance / the plain mean's.

        A learner's is out of fold.
        """
        plain_variance = self.residual_variance("hte")
        if estimator not in self.fits or plain_variance == 0:
            return None
        return max(1 - self.residual_variance(estimator) / plain_variance, 0)


def residual_variance(fit: Fit, design: Design) -> float:
    """Σ w e² · n / (n - p), with weights w that sum to 1, residuals e and p coefficients."""
    n = len(fit.residuals)
    coefficients = design.unit_count - fit.df
    return float(design.weights @ fit.residuals**2) * n / (n - coefficients)


def fit_sample(sample: CheckedSample, model: ModelOptions) -> FittedSample:
    """Fit the plain mean, and each model-assisted estimator that the covariates allow."""
    plain_method = model.se_method_without_slopes
    if sample.terms:  # the chosen formula is then the model's, and the plain mean is its yardstick
        plain_method = None
    fits = {"hte": _plain_fit(sample, plain_method)}
    terms, warnings = _independent_terms(sample)
    separate = model.separate and not sample.is_control
    means = _stratum_means(terms, sample.design, separate=separate)
    fit = partial(_assisted_fit, sample, terms, means, se_method=model.se_method, separate=separate)

    if terms:
        try:
            fits["regression"] = fit("linear")
        except ModelError as error:
            warnings.append(_no_regression(terms, error, separate=separate))
    has_one_quantity = len(terms) == 1 and terms[0].label is None
    if has_one_quantity and _is_positive_stock(sample, means):
        for estimator in ("heteroscedastic", "ratio"):
            with suppress(ModelError):
                fits[estimator] = fit(estimator)
    if has_one_quantity and model.same_units:
        scale = _factor_to_target_unit(terms[0], sample)
        fits["difference"] = fit(
            "difference", scale=scale, se_method=model.se_method_without_slopes
        )
    return FittedSample(sample, terms, means, fits, warnings)


def _plain_fit(sample: CheckedSample, se_method: str | None) -> Fit:
    values = sample.values.to_numpy()
    design = sample.design  # refuses too few rows
    if sample.selected_from:
        return domain_mean(values, sample.selected_from.design, se_method)
    return estimate(values, design=design, se_method=se_method)


def term_matrix(terms: list[Term], sample: CheckedSample) -> Floats:
    """A row for each of the sample's points, and a column for each term."""
    columns = [term.values.loc[sample.values.index].to_numpy() for term in terms]
    return np.array(columns, dtype=float).reshape(len(terms), len(sample.values)).T


def first_phase_of(terms: list[Term], sample: CheckedSample, scale: float = 1) -> Grid | None:
    """The scanned points, if the sample is the second phase of two."""
    cover = sample.cover
    if cover and cover.is_sample and terms:
        return population_rows(terms, cover, sample.design, scale)
    return None


def population_rows(terms: list[Term], cover: Cover, design: Design, scale: float = 1) -> Grid:
    """The terms in every row of a grid table or a first phase, as the estimators take them."""
    columns = [term.over_area[cover.rows] for term in terms if term.over_area is not None]
    rows = scale * np.array(columns, dtype=float).reshape(len(columns), len(cover.rows)).T
    strata = None
    if cover.strata is not None:
        strata = respelled(cover.strata, design.label_shares)
    domains = None
    if cover.parts is not None:
        domains = cover.parts.fillna("").tolist()
    weights = cover.weights.to_numpy()
    if cover.is_sample:
        return FirstPhase(rows, strata=strata, parts=domains, weights=weights)
    return Grid(rows, strata=strata, parts=domains, weights=weights)


def _assisted_fit(
    sample: CheckedSample,
    terms: list[Term],
    stratum_means: Mapping[str, Floats],
    working_model: str,
    *,
    se_method: str | None,
    separate: bool,
    scale: float = 1,
) -> Fit:
    """The covariates and their population means are multiplied by `scale`."""
    first_phase = first_phase_of(terms, sample, scale)
    population_means = None
    if first_phase is None:
        population_means = {label: means * scale for label, means in stratum_means.items()}
    return estimate(
        sample.values.to_numpy(),
        covariates=term_matrix(terms, sample) * scale,
        population_means=population_means,
        population=first_phase,
        design=sample.design,
        model=working_model,
        separate_slopes=separate,
        se_method=se_method,
    )


def _no_regression(terms: list[Term], error: ModelError, *, separate: bool) -> str:
    cause = str(error).removesuffix(".")
    if separate:
        cause += " in some stratum. Merge strata or use a common slope"
    return f"No regression on {quoted(term.name for term in terms)} was fitted. {cause}."


def _is_positive_stock(sample: CheckedSample, stratum_means: Mapping[str, Floats]) -> bool:
    """Ratios make sense for amounts above zero, and never for differences."""
    if sample.before is not None:
        return False
    lowest_mean = min(means[0] for means in stratum_means.values())
    return bool(sample.values.min() > 0 and lowest_mean > 0)


def _factor_to_target_unit(term: Term, sample: CheckedSample) -> float:
    """A map in the target's units is converted as the target was, unless it states a unit."""
    visit = sample.visit
    if term.origin not in sample.table.cells:
        return visit.factor
    map_unit = stated_unit(sample.table, term.origin)
    target_unit = stated_unit(sample.table, visit.target)
    if map_unit and target_unit and map_unit.kind == target_unit.kind:
        return visit.factor * map_unit.factor / target_unit.factor
    if map_unit and not target_unit and map_unit.kind == "stock":
        return visit.factor * map_unit.factor
    return visit.factor


def _independent_terms(sample: CheckedSample) -> tuple[list[Term], list[str]]:
    """The terms that are neither constant nor collinear, and a warning for each of the others."""
    terms, warnings = settled_classes(sample.terms, sample.values.index)
    redundant = redundant_covariates(sample.design, term_matrix(terms, sample))
    for index, others in redundant.items():
        if others:
            fault = f"is collinear with {quoted(terms[other].name for other in others)}"
        elif len(sample.design.groups) > 1:
            fault = "is constant within each stratum"
        else:
            fault = "is constant"
        warnings.append(
            f"Covariate {quoted([terms[index].name])} {fault} in {sample.table.name}, so it was "
            "left out of the model."
        )
    independent = [term for index, term in enumerate(terms) if index not in redundant]
    return independent, warnings


def _stratum_means(terms: list[Term], design: Design, *, separate: bool) -> dict[str, Floats]:
    labels = [label for group in design.groups for label in group]
    needs_each_stratum = separate and len(design.groups) > 1
    columns = [_term_means(term, labels, needs_each_stratum=needs_each_stratum) for term in terms]
    rows = np.array(columns, dtype=float).reshape(len(terms), len(labels)).T
    return dict(zip(labels, rows, strict=True))


def _term_means(term: Term, labels: list[str], *, needs_each_stratum: bool) -> list[float]:
    """With a common slope, the mean over the whole area can stand in for each stratum's."""
    if not isinstance(term.mean, Mapping):
        if needs_each_stratum:
            raise InputError(
                f"Separate slopes need the mean of {quoted([term.name])} in each stratum: from "
                "the strata file, or from a raster and a boundary that marks the strata."
            )
        return [term.mean] * len(labels)
    means = dict(zip(respelled(term.mean, labels), term.mean.values(), strict=True))
    absent = [label for label in labels if label not in means]
    if absent:
        raise InputError(f"Stratum {quoted(absent)} has no mean of {quoted([term.name])}.")
    return [means[label] for label in labels]
