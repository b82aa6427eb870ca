"""An estimate for each part of the area, such as a farm, from one fit to all the samples."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError
from mrvcore.estimation import arguments
from mrvcore.estimation.area import Area, Grid, Labels, checked_area
from mrvcore.estimation.design import Design, checked_sample, group_means
from mrvcore.estimation.estimator import require_one_source
from mrvcore.estimation.intervals import Moments
from mrvcore.estimation.jackknife import deletion_effects, jackknife_moments
from mrvcore.estimation.results import Estimate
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
    """One part's samples and estimate. It has none with fewer than two samples."""

    n: int
    estimate: Estimate | None

    @property
    def stands_alone(self) -> bool:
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
    """Estimate each part's mean, with an intercept for each part and slopes common to all.

    A part's estimate is the prediction at its own covariate means, or without covariates its
    samples' weighted mean. The standard error is the jackknife's over the whole design, whose
    strata may cut across the parts. Its df is the part's samples less one. A covariate that is
    constant in each part, or follows from the others there, is left out.

    Args:
        values: The measurement at each point.
        parts: The label of each point's part.
        covariates: A value at each point, or a column for each covariate.
        population_means: A mapping from each part's label to its covariate means.
        population: In place of those, a `Grid` or `FirstPhase` that names its rows' `parts`.
        design: How the points were drawn; a simple random sample unless given.

    Returns:
        Every part that has a sample, means or rows, by its label.

    >>> farms = estimate_parts([50, 54, 52, 70, 74, 61], ["a", "a", "a", "b", "b", "c"])
    >>> round(farms["b"].estimate.mean), farms["b"].estimate.df, farms["c"]
    (72, 1, Part(n=1, estimate=None))
    """
    sample = checked_parts(values, parts, covariates, population_means, population, design)
    names, counts = np.unique(sample.labels, return_counts=True)
    sizes = dict.fromkeys(sample.means, 0) | dict(zip(names.tolist(), counts.tolist(), strict=True))
    fitted: list[str] = names[counts > 1].tolist()
    if absent := [name for name in fitted if name not in sample.means]:
        raise InputError(f"There are no covariate means for part {quoted(absent)}.")
    estimates = _fit(sample, fitted) if fitted else {}
    return {name: Part(n, estimates.get(name)) for name, n in sizes.items()}


class PartedSample(NamedTuple):
    values: Floats
    labels: Labels
    covariates: Floats
    means: dict[str, Floats]  # of the covariates, by part
    design: Design
    area: Area | None


def checked_parts(
    values: Any, parts: Any, covariates: Any, stated: Any, population: Any, design: Design | None
) -> PartedSample:
    z, design = checked_sample(values, design)
    labels = arguments.part_labels(parts, len(z))
    if covariates is None:
        if stated is not None or population is not None:
            raise InputError("Population means need covariates.")
        means = dict.fromkeys(labels.tolist(), np.empty(0))
        return PartedSample(z, labels, np.empty((len(z), 0)), means, design, None)
    x = arguments.covariate_rows(covariates, values, len(z))
    columns = arguments.column_names(covariates)
    require_one_source(stated, population)
    if population is None:
        return PartedSample(z, labels, x, _stated_means(stated, columns, x.shape[1]), design, None)
    area = checked_area(population, columns, x.shape[1], design)
    return PartedSample(z, labels, x, _means_by_part(area), design, area)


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


def _fit(sample: PartedSample, names: list[str]) -> dict[str, Estimate]:
    """`names` are the parts with two samples or more, in order. A lone point's part is -1."""
    used, design, area = np.isin(sample.labels, names), sample.design, sample.area
    part_of = np.where(used, np.searchsorted(names, sample.labels), -1)
    z, x = sample.values[used], sample.covariates[used]
    require_room(len(z), len(names), len(names) + x.shape[1])
    grouping = Design(design.weights[used], part_of[used], tuple({name: 1.0} for name in names))
    kept = np.delete(np.arange(x.shape[1]), list(redundant_covariates(grouping, x)))
    x, part_means = x[:, kept], np.array([sample.means[name][kept] for name in names])
    solution = solve(z, x, part_means, grouping)
    slopes = solution.slopes[0]
    estimates = group_means(z - x @ slopes, grouping.strata, grouping.weights) + part_means @ slopes
    variances, thirds = jackknife_moments(_shifts(design, part_of, solution))
    added = {} if area is None else _first_phase_moments(area, area.covariates[:, kept] @ slopes)

    results = {}
    for j, name in enumerate(names):
        df = len(grouping.members[j]) - 1
        moments = Moments(float(variances[j]), float(thirds[j]), df).widened(
            *added.get(name, (0, 0))
        )
        error = math.sqrt(moments.variance)
        results[name] = Estimate(float(estimates[j]), error, df, "jackknife", jackknife=moments)
    return results


def _shifts(design: Design, part_of: Ints, solution: Solution) -> Iterator[Floats]:
    """Stratum by stratum, how each point moves every part's estimate: [point, part]."""
    used, at_means = part_of >= 0, solution.at_means
    basis, residuals = np.zeros((len(used), at_means.shape[1])), np.zeros(len(used))
    basis[used], residuals[used] = solution.basis, solution.root_weights * solution.residuals
    for rows in design.members:
        present = np.setdiff1d(part_of[rows], -1)
        intercepts = (part_of[rows, None] == present) * basis[rows, :1]
        effects = deletion_effects(np.hstack([intercepts, basis[rows, 1:]]), residuals[rows])
        shifts = effects[:, len(present) :] @ at_means[:, 1:].T
        shifts[:, present] += effects[:, : len(present)] * at_means[present, 0]
        yield shifts


def _first_phase_moments(area: Area, predictions: Floats) -> dict[str, tuple[float, float]]:
    """Σu² and Σu³ for the error of each part's mean prediction."""
    names, positions = _rows_by_part(area)
    terms = area.errors(predictions, positions) / np.bincount(positions, area.weights)[positions]
    sums = (np.bincount(positions, terms**power).tolist() for power in (2, 3))
    return dict(zip(names, zip(*sums, strict=True), strict=True))
