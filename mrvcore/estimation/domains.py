"""Domain estimation: a mean for each part of the area, such as a farm, from one fit to all.

The released names say "part" where a statistician says "domain".
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError
from mrvcore.estimation import arguments
from mrvcore.estimation.area import Area, Grid, Labels, checked_area
from mrvcore.estimation.clusters import groups_met
from mrvcore.estimation.design import Design, checked_sample, group_means, members_of
from mrvcore.estimation.estimator import design_based, require_one_source
from mrvcore.estimation.intervals import Moments
from mrvcore.estimation.jackknife import deletion_effects, jackknife_moments
from mrvcore.estimation.results import Estimate, Fit
from mrvcore.estimation.standard_errors import chosen_method, sampling_variance
from mrvcore.estimation.working_model import (
    PopulationMeans,
    Solution,
    redundant_covariates,
    require_room,
    solve,
)
from mrvcore.wording import quoted

# With fewer samples, a 95 % interval reaches more than three standard errors to each side.
FEWEST_TO_STAND_ALONE = 5


@dataclass(frozen=True)
class Part:
    """One part's samples and estimate. It has none with fewer than two samples, or clusters."""

    n: int
    estimate: Estimate | None
    clusters: int | None = field(default=None, repr=False)  # that hold its samples

    @property
    def stands_alone(self) -> bool:
        if self.clusters is not None:
            return self.clusters >= FEWEST_TO_STAND_ALONE
        return self.n >= FEWEST_TO_STAND_ALONE


def estimate_parts(
    values: ArrayLike,
    parts: ArrayLike,
    *,
    covariates: ArrayLike | None = None,
    population_means: PopulationMeans | None = None,
    population: Grid | None = None,
    design: Design | None = None,
) -> dict[str, Part]:
    """Estimate the mean of each part, or domain, with an intercept for each and common slopes b.

        estimate of part d = z̄_d + b'(X̄_d - x̄_d)

    z̄_d and x̄_d are the weighted means of its samples, and X̄_d holds its covariates' true means.
    The standard error is the jackknife's over the whole design, whose strata may cut across the
    parts. Its df is the part's samples less one, or its clusters less one. A covariate that is
    constant in each part, or follows from the others there, is left out.

    Args:
        values: The measurement at each point.
        parts: The label of each point's part.
        covariates: A value at each point, or a column for each covariate.
        population_means: A mapping from each part's label to its covariate means.
        population: In place of those, a `Grid` or `FirstPhase` that names its rows' `parts`.
        design: How the points were drawn; a simple random sample unless given.

    Returns:
        Every part that has a sample, means or rows, by its label. Each has its number of samples
        `n`, and an `estimate`, which is None with fewer than two samples or clusters.

    >>> farms = estimate_parts([50, 54, 52, 70, 74, 61], ["a", "a", "a", "b", "b", "c"])
    >>> round(farms["b"].estimate.mean), farms["b"].estimate.df, farms["c"]
    (72, 1, Part(n=1, estimate=None))
    """
    sample = checked_domains(values, parts, covariates, population_means, population, design)
    names, counts = np.unique(sample.labels, return_counts=True)
    sizes = dict.fromkeys(sample.means, 0) | dict(zip(names.tolist(), counts.tolist(), strict=True))
    units = _unit_counts(sample)
    fitted = [name for name, count in units.items() if count > 1]
    absent = [name for name in fitted if name not in sample.means]
    if absent:
        raise InputError(f"There are no covariate means for part {quoted(absent)}.")
    estimates = {}
    if fitted:
        estimates = _fit(sample, fitted, units)
    if sample.design.clusters is None:
        return {name: Part(n, estimates.get(name)) for name, n in sizes.items()}
    return {name: Part(n, estimates.get(name), units.get(name, 0)) for name, n in sizes.items()}


def domain_mean(values: Floats, whole: Design, se_method: str | None = None) -> Fit:
    """The plain mean of a domain whose points are the first of a whole sample's.

        estimate = Σ w z / Σ w        u = w (z - estimate) / Σ w in the domain, and 0 outside it

    The variance is taken over the whole design, as for `svymean` of a `subset` in R `survey`. The
    df are the domain's points less one, as in `estimate_parts`.

    >>> whole = Design.stratified(["a", "a", "b", "b", "a", "b"], {"a": 1, "b": 1})
    >>> fit = domain_mean(np.array([10.0, 10, 20, 20]), whole)
    >>> round(fit.mean), round(fit.standard_error, 2)
    (15, 1.77)
    """
    method = chosen_method(se_method, whole)
    is_inside = np.arange(len(whole.weights)) < len(values)
    alone = design_based(values, Design.weighted(whole.weights[is_inside]))
    padding = (0, len(is_inside) - len(values))

    sides = np.where(is_inside, "inside", "outside")
    sample = checked_domains(np.pad(values, padding), sides, None, None, None, whole)
    refitted = _fit(sample, ["inside"], {"inside": len(values)})["inside"]
    fit = replace(alone, jackknife=refitted.jackknife)
    if method == "jackknife":
        return replace(fit, standard_error=refitted.standard_error, se_method=method)
    weights = np.pad(alone.weights, padding)
    residuals = np.pad(alone.residuals, padding)
    variance = sampling_variance("linearized", whole, weights, residuals)
    return replace(fit, standard_error=math.sqrt(variance))


class DomainSample(NamedTuple):
    values: Floats
    labels: Labels
    covariates: Floats
    means: dict[str, Floats]  # of the covariates, by part
    design: Design
    area: Area | None


def checked_domains(
    values: Any, parts: Any, covariates: Any, stated: Any, population: Any, design: Design | None
) -> DomainSample:
    z, design = checked_sample(values, design)
    labels = arguments.part_labels(parts, len(z))
    if covariates is None:
        if stated is not None or population is not None:
            raise InputError("Population means need covariates.")
        means = dict.fromkeys(labels.tolist(), np.empty(0))
        return DomainSample(z, labels, np.empty((len(z), 0)), means, design, None)
    x = arguments.covariate_rows(covariates, values, len(z))
    columns = arguments.column_names(covariates)
    require_one_source(stated, population)
    if population is None:
        return DomainSample(z, labels, x, _stated_means(stated, columns, x.shape[1]), design, None)
    area = checked_area(population, columns, x.shape[1], design)
    return DomainSample(z, labels, x, _means_by_part(area), design, area)


def _stated_means(stated: Any, columns: list[str] | None, count: int) -> dict[str, Floats]:
    entries = arguments.by_name(stated)
    if entries is None:
        raise InputError("The population means must map each part's label to its means.")
    means = {label: arguments.means_row(row, columns) for label, row in entries.items()}
    if any(row.shape != (count,) for row in means.values()):
        raise InputError(f"Give each part one mean for each of the {count} covariates.")
    return means


def _rows_by_part(area: Area) -> tuple[list[str], Ints]:
    if area.parts is None:
        raise InputError("The population must name each row's part, as in Grid(rows, parts=farms).")
    names, positions = np.unique(area.parts, return_inverse=True)
    return names.tolist(), positions


def _means_by_part(area: Area) -> dict[str, Floats]:
    names, positions = _rows_by_part(area)
    return dict(zip(names, group_means(area.covariates, positions, area.weights), strict=True))


def _unit_counts(sample: DomainSample) -> dict[str, int]:
    """The number of clusters in each sampled part, or else of points."""
    names, positions = np.unique(sample.labels, return_inverse=True)
    if sample.design.clusters is not None:
        positions = groups_met(positions, sample.design.clusters)
    return dict(zip(names.tolist(), np.bincount(positions).tolist(), strict=True))


def _fit(sample: DomainSample, names: list[str], units: dict[str, int]) -> dict[str, Estimate]:
    """`names` are the parts with two units or more, in order. Any other point's part is -1."""
    used = np.isin(sample.labels, names)
    part_of = np.where(used, np.searchsorted(names, sample.labels), -1)
    z = sample.values[used]
    x = sample.covariates[used]
    require_room(len(z), len(names), len(names) + x.shape[1])

    # To the fit, each part is a stratum with its own intercept.
    groups = tuple({name: 1.0} for name in names)
    by_part = Design(sample.design.weights[used], part_of[used], groups)
    kept = np.delete(np.arange(x.shape[1]), list(redundant_covariates(by_part, x)))
    x = x[:, kept]
    part_means = np.array([sample.means[name][kept] for name in names])
    solution = solve(z, x, part_means, by_part)
    slopes = solution.slopes[0]
    intercepts = group_means(z - x @ slopes, by_part.strata, by_part.weights)
    estimates = intercepts + part_means @ slopes

    variances, thirds = jackknife_moments(_shifts(sample.design, part_of, solution))
    first_phase = {}
    if sample.area is not None:
        first_phase = _first_phase_moments(sample.area, sample.area.covariates[:, kept] @ slopes)

    results = {}
    for j, name in enumerate(names):
        df = units[name] - 1
        moments = Moments(float(variances[j]), float(thirds[j]), df)
        if name in first_phase:
            moments = moments.widened(*first_phase[name])
        error = math.sqrt(moments.variance)
        results[name] = Estimate(float(estimates[j]), error, df, "jackknife", jackknife=moments)
    return results


def _shifts(design: Design, part_of: Ints, solution: Solution) -> Iterator[Floats]:
    """Stratum by stratum, how dropping each point or cluster moves every part's estimate."""
    used = part_of >= 0
    at_means = solution.at_means
    basis = np.zeros((len(used), at_means.shape[1]))
    basis[used] = solution.basis
    residuals = np.zeros(len(used))
    residuals[used] = solution.root_weights * solution.residuals
    for rows in members_of(design.variance_strata):
        clusters = None
        if design.clusters is not None:
            clusters = design.clusters[rows]
        present = np.setdiff1d(part_of[rows], -1)
        intercepts = (part_of[rows, None] == present) * basis[rows, :1]
        columns = np.hstack([intercepts, basis[rows, 1:]])
        effects = deletion_effects(columns, residuals[rows], clusters)
        shifts = effects[:, len(present) :] @ at_means[:, 1:].T
        shifts[:, present] += effects[:, : len(present)] * at_means[present, 0]
        yield shifts


def _first_phase_moments(area: Area, predictions: Floats) -> dict[str, tuple[float, float]]:
    """Σu² and Σu³ for the error of each part's mean prediction."""
    names, positions = _rows_by_part(area)
    terms = area.errors(predictions, positions) / np.bincount(positions, area.weights)[positions]
    squares = np.bincount(positions, terms**2)
    cubes = np.bincount(positions, terms**3)
    return {name: (float(squares[j]), float(cubes[j])) for j, name in enumerate(names)}
