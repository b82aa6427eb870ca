"""A learned model for one sample, with the covariates over the area that it needs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from mrvcore.analysis.covariates import Term
from mrvcore.analysis.estimates.domains import rows_by_part
from mrvcore.analysis.estimates.fitting import Fitted, cover_rows
from mrvcore.analysis.request import Request
from mrvcore.analysis.samples import Setting
from mrvcore.arrays import Floats
from mrvcore.errors import InputError, ModelError
from mrvcore.estimation import FirstPhase, Grid
from mrvcore.inputs.cells import respelled
from mrvcore.learning import LEARNERS, LearnedFit
from mrvcore.learning.estimator import cells_needed, require_learnable
from mrvcore.wording import quoted

if TYPE_CHECKING:
    from mrvcore.analysis.maps import Maps

Learn = Callable[..., LearnedFit]  # `learning.learn`, or a way to run it elsewhere
_MISMATCH_ADVICE = (
    "A learner needs the very map that the samples' values came from, in the same units and cell "
    "size, and points drawn at random from all of it. The plain mean needs no map."
)


def with_learner(request: Request, fitted: Fitted, setting: Setting, learn: Learn) -> Fitted:
    """Add the fit "learned", or a warning. Control sites keep their straight line."""
    model = request.model
    if model.learner is None or fitted.sample.is_control:
        return fitted
    learner, parts = LEARNERS[model.learner], None
    refusal = f"No learned model was fitted to {fitted.sample.table.name}."
    try:
        if not (fitted.terms or learner.needs_parts):
            raise ModelError("It has no covariate to learn from.")
        x = at_least_one_column(fitted.covariates)
        require_learnable(*x.shape)
        if learner.needs_parts:
            parts, population = rows_by_part(request, fitted, setting)
            rows = at_least_one_column(np.asarray(population.covariates))
            population = replace(population, covariates=rows)
        else:
            population = _population(fitted, setting.maps, model.seed)
        fit = learn(
            fitted.sample.values.to_numpy(),
            x,
            population,
            model.learner,
            design=fitted.design,
            parts=parts,
            separate_slopes=model.separate and population.strata is not None,
            seed=model.seed,
        )
    except ModelError as error:
        return replace(fitted, warnings=[*fitted.warnings, f"{refusal} {error}"])
    if fitted.terms and (reason := fit.mismatch([term.name for term in fitted.terms])):
        return replace(fitted, mismatch=f"{refusal} {reason} {_MISMATCH_ADVICE}")
    return replace(fitted, fits=fitted.fits | {"learned": fit})


def at_least_one_column(covariates: Floats) -> Floats:
    """The mixed model can do with its farms alone."""
    return covariates if covariates.shape[1] else np.zeros((len(covariates), 1))


def is_mapped(terms: list[Term], maps: Maps | None) -> bool:
    return bool(maps and terms and all(term.origin in maps.uses for term in terms))


def _population(fitted: Fitted, maps: Maps | None, seed: int) -> Grid:
    """A learner's mean needs all the covariates together, place by place."""
    terms, cover = fitted.terms, fitted.sample.cover
    if cover and all(term.over_area is not None for term in terms):
        return cover_rows(terms, cover, fitted.design)
    if not (maps and is_mapped(terms, maps)):
        known = [term.origin for term in terms if term.over_area is not None]
        known = list(maps.uses) if maps and maps.uses and not known else known
        lacking = dict.fromkeys(term.origin for term in terms if term.origin not in known)
        raise InputError(
            f"A learned model needs {quoted(lacking)} all over the area, and not only a mean. "
            "Give every covariate as a raster, or every one in a grid table or a first phase.",
            remedy="model",
        )
    cells = maps.cells(cells_needed(fitted.n), seed)
    strata = respelled(cells.zones, fitted.design.label_shares) if maps.strata_areas else None
    kind = FirstPhase if cells.is_sample else Grid
    return kind(term_columns(terms, maps, cells.values), strata=strata, weights=cells.areas)


def term_columns(terms: list[Term], maps: Maps, bands: Floats) -> Floats:
    """From the bands' values, a row each, to the model's columns."""
    from mrvcore.inputs.maps.zonal import class_label  # the map libraries are slow to import

    def column(term: Term) -> Floats:
        values = bands[list(maps.uses).index(term.origin)]
        if term.label is None:
            return np.asarray(values)
        codes = [code for code in np.unique(values) if class_label(code) == term.label]
        return np.isin(values, codes).astype(float)

    return np.column_stack([column(term) for term in terms])
