"""An estimate for each part of the area, such as a farm."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mrvcore import limits
from mrvcore.analysis.covariates import Term
from mrvcore.analysis.estimates.fitting import (
    Fitted,
    cover_rows,
    first_phase_of,
    matrix,
    signed_sum,
)
from mrvcore.analysis.request import Request
from mrvcore.analysis.strata import Division
from mrvcore.errors import InputError, ModelError, require_whole
from mrvcore.estimation import Estimate, Grid, estimate_parts
from mrvcore.estimation.parts import Part
from mrvcore.inputs.cells import key, natural_order, respelled
from mrvcore.learning import predict_parts
from mrvcore.wording import listing, quoted

if TYPE_CHECKING:
    from mrvcore.analysis.maps import Maps
    from mrvcore.analysis.samples import Setting


@dataclass(frozen=True)
class PartEstimate:
    counts: tuple[int, ...]  # of each campaign's samples, or of the pairs
    area: float | None  # ha
    estimate: Estimate | None  # none with fewer than two samples in a campaign
    stands_alone: bool
    model_based: Estimate | None = None  # from the mixed model, if it does not stand alone


@dataclass(frozen=True, eq=False)
class Parts:
    by: str
    attribute: str | None  # of the boundary, if it marks them
    estimates: dict[str, PartEstimate]
    covariates: list[str]
    warnings: list[str]

    @property
    def combined(self) -> float | None:
        """The parts' mean, weighted by their areas."""
        parts = self.estimates.values()
        known = [(p.area, p.estimate.mean) for p in parts if p.area and p.estimate]
        areas, means = np.array(known).reshape(-1, 2).T
        return float(areas @ means / areas.sum()) if len(known) == len(parts) else None


def estimate_by_part(
    request: Request, project: list[Fitted], setting: Setting, area: float | None
) -> Parts:
    by = request.breakdown.by or ""
    attribute = _attribute(setting.maps, by)
    division = _division(request, project[0], setting, attribute)
    known = list(division.areas) if division else []
    labels = [_labels(project[0], by, known)]
    labels += [_labels(fitted, by, [*labels[0], *known]) for fitted in project[1:]]
    names = sorted(set(known).union(*labels), key=natural_order)
    require_whole(f"The number of parts in {by}", len(names), 1, limits.STRATA)
    if division and (unknown := [name for name in names if name not in known]):
        raise InputError(
            f"{by} {quoted(unknown)} has samples but no area. Areas are given for {quoted(known)}."
        )
    warnings = list(division.warnings) if division else []
    if attribute and setting.maps and setting.maps.boundary:
        warnings += setting.maps.boundary.merged_names(attribute)
    fits, predictions = [], []
    for fitted, own in zip(project, labels, strict=True):
        means = {t: _means(t, fitted, setting, division, attribute) for t in fitted.terms}
        usable = {term: by_part for term, by_part in means.items() if by_part is not None}
        if lacking := [term.name for term in means if term not in usable]:
            warnings.append(
                f"The estimates by {by} do without {quoted(lacking)}, whose mean in each {by} is "
                "not known. Add it to the table of parts."
            )
        fits.append(_fit(fitted, own, usable, names, warnings))
        if request.model.learner == "mixed":
            predictions.append(_predict(fitted, own, usable, names, warnings))
    areas = _areas(division, area, warnings, by)
    estimates = {name: _combined(project, fits, name, areas.get(name)) for name in names}
    for name, part in estimates.items():
        if predictions and not part.stands_alone and all(name in own for own in predictions):
            signed = [(f.sample.sign, p[name]) for f, p in zip(project, predictions, strict=True)]
            estimates[name] = replace(part, model_based=signed_sum(signed))
    return Parts(by, attribute, estimates, [term.name for term in usable], warnings)


def rows_by_part(request: Request, fitted: Fitted, setting: Setting) -> tuple[list[str], Grid]:
    """Each sample's part, and the area with its parts. A line needs only each part's means."""
    by, cover, terms = request.breakdown.by or "", fitted.sample.cover, fitted.terms
    attribute = _attribute(setting.maps, by)
    if not (division := _division(request, fitted, setting, attribute)):
        raise ModelError(f"The mixed model needs the area of each {by}.")
    names = list(division.areas)
    labels = _labels(fitted, by, names)
    if cover and cover.is_sample:
        if cover.parts is None:
            raise ModelError(f"The mixed model needs the {by} of every scanned point.")
        rows = cover_rows(terms, cover, fitted.design)
        return labels, replace(rows, parts=respelled(np.asarray(rows.parts).tolist(), names))
    by_term = {term: _means(term, fitted, setting, division, attribute) or {} for term in terms}
    means = _by_name(by_term, names)
    if lacking := [name for name in names if name not in means]:
        raise ModelError(f"The mixed model needs every covariate's mean in {by} {quoted(lacking)}.")
    return labels, Grid(list(means.values()), parts=names, weights=list(division.areas.values()))


def _attribute(maps: Maps | None, by: str) -> str | None:
    return maps.boundary.attribute(by) if maps and maps.boundary else None


def _by_name(means: Mapping[Term, Mapping[str, float]], names: list[str]) -> dict[str, list[float]]:
    """The terms' means in each part that has them all."""
    columns = [
        dict(zip(respelled(own, names), own.values(), strict=True)) for own in means.values()
    ]
    return {n: [column[n] for column in columns] for n in names if all(n in c for c in columns)}


def _division(
    request: Request, first: Fitted, setting: Setting, attribute: str | None
) -> Division | None:
    by, cover = request.breakdown.by or "", first.sample.cover
    if setting.parts:
        return setting.parts
    if setting.strata and key(by) == key(request.sampling.stratum or ""):
        return setting.strata
    if setting.maps and attribute:
        from mrvcore.inputs.maps.boundary import hectares

        return Division(hectares(setting.maps.flat_zones(attribute)))
    if cover is None or cover.parts is None:
        return None
    weights = cover.weights
    if cover.strata is not None:  # the rows may be denser in some strata
        strata = pd.Series(respelled(cover.strata, first.design.label_shares), cover.rows)
        within = weights / weights.groupby(strata).transform("sum")
        weights = within * strata.map(first.design.label_shares)
    return Division(replace(cover, weights=weights).shares(cover.parts), in_hectares=False)


def _labels(fitted: Fitted, by: str, known: list[str]) -> list[str]:
    sample = fitted.sample
    assert sample.parts is not None
    labels = sample.parts[sample.values.index]
    if len(blank := labels.index[labels.isna()]):
        raise InputError(f"Row {listing(blank)} of {sample.table.name} has no {by}. Give it one.")
    return respelled(labels, known)


def _means(
    term: Term, fitted: Fitted, setting: Setting, division: Division | None, attribute: str | None
) -> Mapping[str, float] | None:
    cover, maps = fitted.sample.cover, setting.maps
    like = setting.first if setting.first.has(term.name) else None
    listed = division.means(term.name, like) if division else None
    if listed and not (cover and cover.is_sample):
        return listed
    if cover and cover.parts is not None and term.over_area is not None:
        return cover.means_by(term.over_area, cover.parts)
    if division is setting.strata and isinstance(term.mean, Mapping):
        return term.mean
    if maps and attribute and term.origin in maps.uses:
        return _raster_means(term, maps, attribute)
    return None


def _raster_means(term: Term, maps: Maps, attribute: str) -> Mapping[str, float]:
    mean = maps.covariates(maps.means_over(attribute))[term.origin]
    return (mean[term.label or ""] if isinstance(mean, dict) else mean).by_zone


def _fit(
    fitted: Fitted,
    labels: list[str],
    means: Mapping[Term, Mapping[str, float]],
    names: list[str],
    warnings: list[str],
) -> dict[str, Part]:
    sample, design, terms = fitted.sample, fitted.design, list(means)
    values = sample.values.to_numpy()
    if not terms:
        return estimate_parts(values, labels, design=design)
    population: dict[str, Any] = {"population_means": _by_name(means, names)}
    if first_phase := first_phase_of(terms, sample, design):
        parts = respelled(np.asarray(first_phase.parts).tolist(), names)
        population = {"population": replace(first_phase, parts=parts)}
    try:
        x = matrix(terms, sample)
        return estimate_parts(values, labels, covariates=x, design=design, **population)
    except ModelError as error:
        warnings.append(
            f"The parts have their plain means, since no model could be fitted. {error}"
        )
        return estimate_parts(values, labels, design=design)


def _predict(
    fitted: Fitted,
    labels: list[str],
    means: Mapping[Term, Mapping[str, float]],
    names: list[str],
    warnings: list[str],
) -> dict[str, Estimate]:
    values, x = fitted.sample.values.to_numpy(), matrix(list(means), fitted.sample)
    try:
        return predict_parts(values, labels, covariates=x, population_means=_by_name(means, names))
    except ModelError as error:
        warnings.append(f"There are no model-based predictions. {error}")
        return {}


def _areas(
    division: Division | None, area: float | None, warnings: list[str], by: str
) -> dict[str, float]:
    if division is None:
        return {}
    total = sum(division.areas.values())
    if not division.in_hectares:
        return (
            {name: area * share / total for name, share in division.areas.items()} if area else {}
        )
    if area and abs(total / area - 1) > 0.02:
        warnings.append(
            f"The areas by {by} add up to {total:,.1f} ha, and the project's is {area:,.1f}."
        )
    return division.areas


def _combined(
    project: list[Fitted], fits: list[dict[str, Part]], name: str, area: float | None
) -> PartEstimate:
    parts = [fit.get(name, Part(0, None)) for fit in fits]
    signed = [
        (f.sample.sign, p.estimate) for f, p in zip(project, parts, strict=True) if p.estimate
    ]
    estimate = signed_sum(signed) if len(signed) == len(parts) else None
    alone = all(part.stands_alone for part in parts)
    return PartEstimate(tuple(part.n for part in parts), area, estimate, alone)
