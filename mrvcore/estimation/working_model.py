"""The working model: its columns A, their population means a, and the weighted fit."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mrvcore import limits
from mrvcore.arrays import Floats
from mrvcore.errors import InputError, ModelError
from mrvcore.estimation.design import Design

MODELS = ("linear", "heteroscedastic", "ratio", "difference")
PopulationMeans = ArrayLike | Mapping[str, ArrayLike] | Mapping[str, Mapping[str, float]]

# A column is dependent when less than this share of its length is its own.
_DEPENDENT = 1e-6


@dataclass(frozen=True, eq=False)
class Solution:
    """A weighted least-squares fit, held in the orthonormal basis Q of its columns."""

    basis: Floats  # Q, where diag(√(w/v)) A = Q R
    target: Floats  # the population means in that basis
    root_weights: Floats  # √(w/v)
    coefficients: Floats
    residuals: Floats

    @property
    def weights(self) -> Floats:
        """w g, where g = A T⁻¹ a / v."""
        return self.root_weights * (self.basis @ self.target)


def solve(values: Floats, columns: Floats, means: Floats, weights: Floats) -> Solution:
    """Fit by QR, which never forms T = A' diag(w) A and so keeps the columns' accuracy."""
    n, width = columns.shape
    if n <= width:
        raise ModelError(f"{n} samples are too few for a model with {width} coefficients.")
    root = np.sqrt(weights)
    scaled = columns * root[:, None]
    basis, triangle = np.linalg.qr(scaled)
    if np.any(np.abs(np.diag(triangle)) <= _DEPENDENT * np.linalg.norm(scaled, axis=0)):
        raise ModelError("A covariate is constant, or follows from the others.")
    projected = basis.T @ (root * values)
    residuals = values - basis @ projected / root
    target = np.linalg.solve(triangle.T, means).astype(float)
    coefficients = np.linalg.solve(triangle, projected).astype(float)
    return Solution(basis, target, root, coefficients, residuals)


def model_columns(
    design: Design, covariates: Floats, means: Floats, *, separate: bool, intercepts: bool
) -> tuple[Floats, Floats]:
    """A and a: an intercept per stratum, then the covariates once, or once per stratum.

    `means` has a row per stratum. With intercepts the covariates are centred, which changes no
    result and keeps the digits of those that lie far from zero.
    """
    n, strata = len(covariates), len(design.groups)
    width = strata + covariates.shape[1] * (strata if separate else 1)
    if n * width > limits.MODEL_CELLS:
        raise ModelError(
            f"{n:,} samples by {width:,} model columns is beyond the limit of "
            f"{limits.MODEL_CELLS:,} cells. Use fewer strata or covariates."
        )
    member = (design.strata[:, None] == np.arange(strata)).astype(float)
    if intercepts:
        centres = (member.T * design.weights) @ covariates / design.shares[:, None]
        covariates, means = covariates - centres[design.strata], means - centres
    totals = means * design.shares[:, None]
    if separate:
        covariates = (member[:, :, None] * covariates[:, None, :]).reshape(n, -1)
    slope_means = totals.ravel() if separate else totals.sum(axis=0)
    if not intercepts:
        return covariates, slope_means
    return np.hstack([member, covariates]), np.concatenate([design.shares, slope_means])


def means_by_stratum(design: Design, means: Floats | dict[str, Floats], count: int) -> Floats:
    """The covariates' population means, a row per stratum. Overall means fill every row."""
    rows = means.values() if isinstance(means, dict) else [means]
    if any(row.shape != (count,) for row in rows):
        raise InputError(f"Give one population mean for each of the {count} covariates.")
    if not isinstance(means, dict):
        return np.tile(means, (len(design.groups), 1))
    return np.array(
        [
            np.average([means[label] for label in group], axis=0, weights=list(group.values()))
            for group in design.groups
        ]
    )


def redundant_covariates(design: Design, covariates: Floats) -> dict[int, list[int]]:
    """Map each column that adds nothing to the earlier ones it follows from (none if constant)."""
    kept: dict[int, Floats] = {}
    redundant: dict[int, list[int]] = {}
    for j, column in enumerate(covariates.T):
        centred = design.centred(column)
        if np.abs(centred).max() <= 1e-11 * np.abs(column).max():
            redundant[j] = []
            continue
        unit = centred / np.linalg.norm(centred)
        if kept:
            others = np.column_stack(list(kept.values()))
            parts = np.linalg.lstsq(others, unit)[0]
            if np.linalg.norm(unit - others @ parts) <= 10 * _DEPENDENT:
                redundant[j] = [k for k, part in zip(kept, parts, strict=True) if abs(part) > 1e-4]
                continue
        kept[j] = unit
    return redundant
