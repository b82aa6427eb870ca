"""Every estimator that applies to one checked sample."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mrvcore.analysis.covariates import Term, settled_classes
from mrvcore.analysis.cover import Cover
from mrvcore.analysis.request import Request
from mrvcore.analysis.samples import Sample
from mrvcore.analysis.strata import Division
from mrvcore.arrays import Floats
from mrvcore.errors import InputError, ModelError
from mrvcore.estimation import Design, Estimate, FirstPhase, Fit, Grid, difference, estimate
from mrvcore.estimation.working_model import redundant_covariates
from mrvcore.inputs.cells import respelled
from mrvcore.inputs.tables.quantities import stated_unit
from mrvcore.wording import quoted


@dataclass(frozen=True, eq=False)
class Fitted:
    sample: Sample
    design: Design
    terms: list[Term]  # those in the model
    means: Mapping[str, Floats]  # of the terms, by stratum label
    fits: dict[str, Fit]  # by estimator
    warnings: list[str]
    mismatch: str | None = None  # the warning that the area's rows are unlike the samples

    @property
    def n(self) -> int:
        return len(self.sample.values)

    @cached_property
    def covariates(self) -> Floats:
        return matrix(self.terms, self.sample)

    @property
    def overall_means(self) -> Floats:
        shares = (item for group in self.design.groups for item in group.items())
        return np.asarray(sum(share * self.means[label] for label, share in shares))

    def fit_or_plain(self, estimator: str) -> Fit:
        """A sample without a learned model enters with its line, or else its plain mean."""
        if estimator == "learned" and estimator not in self.fits:
            estimator = "regression"
        return self.fits.get(estimator, self.fits["hte"])

    def variance(self, estimator: str) -> float:
        """The variance that this estimator's model leaves unexplained."""
        fit = self.fits[estimator]
        return float(self.design.weights @ fit.residuals**2) * self.n / fit.df

    @property
    def total_variance(self) -> float:
        """Over the whole area, strata ignored: what a simple random sample would face."""
        plain = self.fits["hte"]
        deviations = self.sample.values.to_numpy() - plain.mean
        return float(self.design.weights @ deviations**2) + plain.standard_error**2

    def r2(self, estimator: str) -> float | None:
        """Adjusted for the number of slopes, and within strata. A learner's is out of fold."""
        if estimator not in self.fits or self.variance("hte") == 0:
            return None
        return max(1 - self.variance(estimator) / self.variance("hte"), 0)


def fit_sample(request: Request, sample: Sample, strata: Division | None) -> Fitted:
    design, values = sample.design, sample.values.to_numpy()
    se_method, separate = request.model.se_method, request.model.separate and not sample.is_control
    fits = {"hte": estimate(values, design=design, se_method=se_method)}
    terms, warnings = _independent_terms(sample, design)
    means = _means(terms, design, separate=separate)
    x = matrix(terms, sample)

    def fit(model: str, scale: float = 1) -> Fit:
        population: dict[str, Any] = {"population_means": {h: m * scale for h, m in means.items()}}
        if first_phase := first_phase_of(terms, sample, design, scale):
            population = {"population": first_phase}
        return estimate(
            values,
            covariates=x * scale,
            design=design,
            model=model,
            separate_slopes=separate,
            se_method=se_method,
            **population,
        )

    if terms:
        try:
            fits["regression"] = fit("linear")
        except ModelError as error:
            within = " in some stratum. Merge strata or use a common slope" if separate else ""
            cause = f"{str(error).removesuffix('.')}{within}."
            warnings.append(f"No regression on {quoted(t.name for t in terms)} was fitted. {cause}")
    if len(terms) == 1 and terms[0].label is None:
        positive = min(values.min(), *(row[0] for row in means.values())) > 0
        for model in ["heteroscedastic", "ratio"] if positive and sample.before is None else []:
            with suppress(ModelError):
                fits[model] = fit(model)
        if request.model.same_units:
            fits["difference"] = fit("difference", _to_targets_unit(terms[0], sample))
    return Fitted(sample, design, terms, means, fits, warnings)


def signed_sum(estimates: Iterable[tuple[int, Estimate]]) -> Estimate:
    """Of independent estimates, each with its sign."""
    pairs = list(estimates)
    total, *added = (estimate for sign, estimate in pairs if sign > 0)
    subtracted = [estimate for sign, estimate in pairs if sign < 0]
    for other in added:  # to add is to subtract less
        subtracted[-1] = difference(subtracted[-1], other)
    for other in subtracted:
        total = difference(total, other)
    return total


def matrix(terms: list[Term], sample: Sample) -> Floats:
    columns = [term.values[sample.values.index].to_numpy() for term in terms]
    return np.array(columns, dtype=float).reshape(len(terms), len(sample.values)).T


def first_phase_of(
    terms: list[Term], sample: Sample, design: Design, scale: float = 1
) -> Grid | None:
    cover = sample.cover
    if not (cover and cover.is_sample and terms):
        return None
    return cover_rows(terms, cover, design, scale)


def cover_rows(terms: list[Term], cover: Cover, design: Design, scale: float = 1) -> Grid:
    columns = [term.over_area[cover.rows] for term in terms if term.over_area is not None]
    rows = np.array(columns, dtype=float).reshape(len(columns), len(cover.rows)).T
    strata = None if cover.strata is None else respelled(cover.strata, design.label_shares)
    parts = None if cover.parts is None else cover.parts.fillna("").tolist()
    kind = FirstPhase if cover.is_sample else Grid
    return kind(rows * scale, strata=strata, parts=parts, weights=cover.weights.to_numpy())


def _to_targets_unit(term: Term, sample: Sample) -> float:
    """A map in the target's units is converted as the target was, unless it states its own."""
    table, visit = sample.table, sample.visit
    if term.origin in table.cells:
        unit, target = (stated_unit(table, name) for name in (term.origin, visit.target))
        if unit and unit.kind == (target.kind if target else "stock"):
            return visit.factor * unit.factor / (target.factor if target else 1)
    return visit.factor


def _independent_terms(sample: Sample, design: Design) -> tuple[list[Term], list[str]]:
    terms, warnings = settled_classes(sample.terms, sample.values.index)
    redundant = redundant_covariates(design, matrix(terms, sample))
    constant = "is constant" + " within each stratum" * (len(design.groups) > 1)
    warnings += [
        f"Covariate {quoted([terms[j].name])} "
        + (f"is collinear with {quoted(terms[k].name for k in others)}" if others else constant)
        + f" in {sample.table.name}, so it was left out of the model."
        for j, others in redundant.items()
    ]
    return [term for j, term in enumerate(terms) if j not in redundant], warnings


def _means(terms: list[Term], design: Design, *, separate: bool) -> dict[str, Floats]:
    labels = [label for group in design.groups for label in group]
    columns = []
    for term in terms:
        if not isinstance(term.mean, Mapping):
            if separate and len(design.groups) > 1:
                raise InputError(
                    f"Separate slopes need the mean of {quoted([term.name])} in each stratum: from "
                    "the strata file, or from a raster and a boundary that marks the strata."
                )
            columns.append([term.mean] * len(labels))
            continue
        given = dict(zip(respelled(term.mean, labels), term.mean.values(), strict=True))
        if absent := [label for label in labels if label not in given]:
            raise InputError(f"Stratum {quoted(absent)} has no mean of {quoted([term.name])}.")
        columns.append([given[label] for label in labels])
    rows = np.array(columns, dtype=float).reshape(len(terms), len(labels)).T
    return dict(zip(labels, rows, strict=True))
