"""The working model: its columns A, their population means a, and the weighted fit."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mrvcore import limits
from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError, ModelError
from mrvcore.estimation.design import Design, group_means

MODELS = ("linear", "heteroscedastic", "ratio", "difference")
PopulationMeans = ArrayLike | Mapping[str, ArrayLike] | Mapping[str, Mapping[str, float]]

# A column is dependent when the earlier ones leave less than this share of its length.
_DEPENDENT = 1e-6


@dataclass(frozen=True, eq=False)
class Solution:
    """A weighted least-squares fit, held in the orthonormal basis Q of its columns.

    A point touches only its own stratum's intercept and slopes, so Q is kept without its zeros:
    one column for the intercept, and one for each covariate. The work then grows with the
    samples, and not with the strata.
    """

    basis: Floats  # [sample, 1 + covariate], where diag(√(w/v)) A = Q R
    at_means: Floats  # [stratum, 1 + covariate]: its population means in that basis
    root_weights: Floats  # √(w/v)
    slopes: Floats  # [stratum, covariate]
    residuals: Floats


def solve(
    values: Floats,
    covariates: Floats,
    means: Floats,
    design: Design,
    *,
    scatter: Floats | float = 1.0,
    separate: bool = False,
    intercepts: bool = True,
) -> Solution:
    """Fit by QR, which never forms T = A' diag(w/v) A and so keeps the columns' accuracy.

    `means` has a row per stratum. Centring in each stratum stands in for its intercept.
    """
    n, count = covariates.shape
    strata = design.strata
    require_room(n, model_width(design, count, separate=separate, intercepts=intercepts), count + 1)
    weights = design.weights / scatter
    root = np.sqrt(weights)
    totals = design.totals(weights)

    basis = np.zeros((n, count + 1))
    at_means = np.zeros((len(totals), count + 1))
    uncentred = covariates
    if intercepts:
        at_means[:, 0] = totals**-0.5
        basis[:, 0] = root * at_means[strata, 0]
        values = values - group_means(values, strata, weights)[strata]
        for _ in range(2):  # the second pass clears the rounding of covariates far from zero
            centres = group_means(covariates, strata, weights)
            uncentred = covariates
            covariates = covariates - centres[strata]
            means = means - centres

    slopes = np.zeros((len(totals), count))
    residuals = np.empty(n)
    for h, rows in _fitted_together(design, separate=separate):
        scale = root[rows, None]
        q, triangle = _factors(covariates[rows] * scale, uncentred[rows] * scale)
        projected = q.T @ (root[rows] * values[rows])
        basis[rows, 1:] = q
        residuals[rows] = values[rows] - q @ projected / root[rows]
        at_means[h, 1:] = np.linalg.solve(triangle.T, means[h].T).T
        slopes[h] = np.linalg.solve(triangle, projected)
    return Solution(basis, at_means, root, slopes, residuals)


def _fitted_together(design: Design, *, separate: bool) -> list[tuple[int | slice, Ints | slice]]:
    """The strata and the rows that share their slopes: each stratum alone, or all at once."""
    if separate:
        return list(enumerate(design.members))
    return [(slice(None), slice(None))]


def _factors(columns: Floats, uncentred: Floats) -> tuple[Floats, Floats]:
    if len(columns) >= columns.shape[1]:
        basis, triangle = np.linalg.qr(columns)
        if np.all(np.abs(np.diag(triangle)) > _DEPENDENT * np.linalg.norm(uncentred, axis=0)):
            return basis, triangle
    raise ModelError("A covariate is constant, or follows from the others.")


def model_width(design: Design, covariates: int, *, separate: bool, intercepts: bool) -> int:
    """The number of coefficients."""
    strata = len(design.groups)
    slopes = covariates
    if separate:
        slopes = covariates * strata
    if intercepts:
        return strata + slopes
    return slopes


def require_room(n: int, coefficients: int, columns: int) -> None:
    if n <= coefficients:
        raise ModelError(f"{n} samples are too few for a model with {coefficients} coefficients.")
    if n * columns > limits.MODEL_CELLS:
        raise ModelError(
            f"{n:,} samples by {columns:,} model columns is beyond the limit of "
            f"{limits.MODEL_CELLS:,} cells. Use fewer parts or covariates."
        )


def means_by_stratum(design: Design, means: Floats | dict[str, Floats], count: int) -> Floats:
    """The covariates' population means, a row per stratum. Overall means fill every row."""
    if not isinstance(means, dict):
        _require_length(means, count)
        return np.tile(means, (len(design.groups), 1))
    for row in means.values():
        _require_length(row, count)
    return np.array(
        [
            np.average([means[label] for label in group], axis=0, weights=list(group.values()))
            for group in design.groups
        ]
    )


def _require_length(means: Floats, count: int) -> None:
    if means.shape != (count,):
        raise InputError(f"Give one population mean for each of the {count} covariates.")


def redundant_covariates(design: Design, covariates: Floats) -> dict[int, list[int]]:
    """Map each collinear column to the earlier ones that it follows from, or none if constant."""
    centred = design.centred(covariates)
    varies = np.abs(centred).max(axis=0) > 1e-11 * np.abs(covariates).max(axis=0)
    redundant: dict[int, list[int]] = {int(j): [] for j in np.flatnonzero(~varies)}
    kept = np.flatnonzero(varies).tolist()
    centred = centred[:, varies]
    # The triangle has the columns' lengths and angles, in as few rows as there are columns.
    triangle = np.asarray(np.linalg.qr(centred / np.linalg.norm(centred, axis=0), mode="r"))
    while True:
        residual_lengths = np.append(np.abs(np.diag(triangle)), 0)
        j = int(np.argmax(residual_lengths <= 10 * _DEPENDENT))  # the first dependent column
        if j == len(kept):
            return dict(sorted(redundant.items()))
        coefficients = np.linalg.solve(triangle[:j, :j], triangle[:j, j])
        column = kept.pop(j)
        redundant[column] = [kept[k] for k in np.flatnonzero(np.abs(coefficients) > 1e-4)]
        triangle = np.linalg.qr(np.delete(triangle, j, axis=1)).R
