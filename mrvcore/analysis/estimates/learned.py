"""A learned model for one sample, with the covariates over the area that it needs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from mrvcore.analysis.estimates.domain_frame import DomainFrame
from mrvcore.analysis.estimates.fitting import FittedSample, population_rows
from mrvcore.analysis.preparation.covariates import Term
from mrvcore.analysis.request import ModelOptions
from mrvcore.arrays import Floats
from mrvcore.errors import InputError, ModelError
from mrvcore.estimation import FirstPhase, Grid
from mrvcore.inputs.cells import respelled
from mrvcore.learning import LEARNERS, LearnedFit
from mrvcore.learning.estimator import cells_needed, require_learnable
from mrvcore.wording import quoted

if TYPE_CHECKING:
    from mrvcore.analysis.preparation.maps import ProjectMaps

Learn = Callable[..., LearnedFit]  # `learning.learn`, or a way to run it elsewhere

_MISMATCH_ADVICE = (
    "A learner needs the very map that the samples' values came from, in the same units and cell "
    "size, and points drawn at random from all of it. The plain mean needs no map."
)


def with_learner(
    fitted: FittedSample,
    model: ModelOptions,
    maps: ProjectMaps | None,
    domains: DomainFrame | None,
    learn: Learn,
) -> FittedSample:
    """Add the fit "learned", or a warning of why there is none. Controls keep their line."""
    if model.learner is None or fitted.sample.is_control:
        return fitted
    refusal = f"No learned model was fitted to {fitted.sample.table.name}."
    needs_domains = LEARNERS[model.learner].needs_parts
    try:
        fit = _learned_fit(fitted, model, maps, domains if needs_domains else None, learn)
    except ModelError as error:
        return replace(fitted, warnings=[*fitted.warnings, f"{refusal} {error}"])
    if fitted.terms:
        reason = fit.mismatch([term.name for term in fitted.terms])
        if reason:
            return replace(fitted, mismatch=f"{refusal} {reason} {_MISMATCH_ADVICE}")
    return replace(fitted, fits=fitted.fits | {"learned": fit})


def is_mapped(terms: list[Term], maps: ProjectMaps | None) -> bool:
    """Whether every term comes from a raster."""
    if maps is None or not terms:
        return False
    return all(term.origin in maps.uses for term in terms)


def term_columns(terms: list[Term], maps: ProjectMaps, bands: Floats) -> Floats:
    """Turn the bands' values, a row for each band, into a column for each term."""
    from mrvcore.inputs.maps.zonal import class_label  # the map libraries are slow to import

    columns = []
    for term in terms:
        values = bands[list(maps.uses).index(term.origin)]
        if term.label is not None:  # the term indicates one class
            codes = [code for code in np.unique(values) if class_label(code) == term.label]
            values = np.isin(values, codes).astype(float)
        columns.append(values)
    return np.column_stack(columns)


def _learned_fit(
    fitted: FittedSample,
    model: ModelOptions,
    maps: ProjectMaps | None,
    domains: DomainFrame | None,
    learn: Learn,
) -> LearnedFit:
    """Only the mixed model is given `domains`."""
    if not (fitted.terms or domains):
        raise ModelError("It has no covariate to learn from.")
    covariates = _at_least_one_column(fitted.covariates)
    require_learnable(*covariates.shape)
    if domains:
        labels, population = domains.labels_and_population(fitted)
        rows = _at_least_one_column(np.asarray(population.covariates))
        population = replace(population, covariates=rows)
    else:
        labels = None
        population = _population(fitted, maps, model.seed)
    return learn(
        fitted.sample.values.to_numpy(),
        covariates,
        population,
        model.learner,
        design=fitted.design,
        parts=labels,
        separate_slopes=model.separate and population.strata is not None,
        seed=model.seed,
    )


def _at_least_one_column(covariates: Floats) -> Floats:
    """The mixed model can do with its farms alone, and then gets a column of zeros."""
    if covariates.shape[1]:
        return covariates
    return np.zeros((len(covariates), 1))


def _population(fitted: FittedSample, maps: ProjectMaps | None, seed: int) -> Grid:
    """A learner's mean over the area needs all the covariates together, place by place."""
    terms = fitted.terms
    cover = fitted.sample.cover
    if cover and all(term.over_area is not None for term in terms):
        return population_rows(terms, cover, fitted.design)
    if maps is None or not is_mapped(terms, maps):
        raise InputError(
            f"A learned model needs {quoted(_unmapped(terms, maps))} all over the area, and not "
            "only a mean. Give every covariate as a raster, or every one in a grid table or a "
            "first phase.",
            remedy="model",
        )
    cells = maps.cells(cells_needed(fitted.n), seed)
    rows = term_columns(terms, maps, cells.values)
    strata = None
    if maps.strata_areas and not fitted.sample.is_restratified:
        strata = respelled(cells.zones, fitted.design.label_shares)
    if cells.is_sample:
        return FirstPhase(rows, strata=strata, weights=cells.areas)
    return Grid(rows, strata=strata, weights=cells.areas)


def _unmapped(terms: list[Term], maps: ProjectMaps | None) -> list[str]:
    """The covariates that the grid table lacks, or else those that the rasters lack."""
    mapped = [term.origin for term in terms if term.over_area is not None]
    if maps and not mapped:
        mapped = list(maps.uses)
    return list(dict.fromkeys(term.origin for term in terms if term.origin not in mapped))
