"""What a statistician would look at before trusting an estimate, in plain words."""

from collections.abc import Iterator

import numpy as np

from mrvcore.analysis.estimates.fitting import Fitted
from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION
from mrvcore.simulation.fields import skewness
from mrvcore.wording import counted, listing, quoted

SAMPLES_PER_SLOPE = 20
_GAP_CODES = (-1, -9, -88, -99, -888)
CHECKED = "sample size, skew, influential points, extrapolation, negative weights and overfitting"


def checks(fitted: Fitted) -> Iterator[str]:
    for check in (
        _size,
        _values,
        _exact_fit,
        _codes,
        _skew,
        _influence,
        _extrapolation,
        _weights,
        _overfitting,
    ):
        yield from check(fitted)


def is_degenerate(fitted: Fitted) -> bool:
    """Whether the standard error is all but zero, which real soil never gives."""
    return any(_values(fitted)) or any(_exact_fit(fitted))


def interval_in_doubt(fitted: Fitted) -> bool:
    return is_degenerate(fitted) or any(_skew(fitted)) or any(_influence(fitted))


def _size(fitted: Fitted) -> Iterator[str]:
    if fitted.n < MINIMUM_FOR_REGRESSION and fitted.terms:
        yield (
            f"There are only {fitted.n} samples. Below {MINIMUM_FOR_REGRESSION}, the regression "
            "estimator's interval tends to be too narrow, so the plain mean is the one to report."
        )


def _values(fitted: Fitted) -> Iterator[str]:
    values = fitted.sample.values
    if values.min() == values.max():
        yield "Every sample has the same value, so the standard error is zero. Check the column."


def _exact_fit(fitted: Fitted) -> Iterator[str]:
    if (fitted.r2("regression") or 0) > 0.995:
        yield (
            f"{quoted(term.name for term in fitted.terms)} predicts the samples almost exactly, so "
            "the standard error is near zero. No map is that good: is it computed from the "
            "measurements, or was it fitted to these very points? Then its interval is false."
        )


def _codes(fitted: Fitted) -> Iterator[str]:
    for term, x in zip(fitted.terms, fitted.covariates.T, strict=True):
        if term.label is not None or term.origin not in fitted.sample.table.cells:
            continue
        codes = np.unique(x)
        if 2 < len(codes) <= min(10, fitted.n / 5) and not (codes % 1).any():
            yield (
                f"{quoted([term.name])} holds only {listing(codes.astype(int))}, which look like "
                "codes for classes. It was read as a quantity. If they are classes, give each "
                "one's share of the area."
            )
        elif len(codes) > 3 and codes[0] in _GAP_CODES and codes[1] >= 0:
            rows = listing(fitted.sample.values.index[x == codes[0]])
            yield (
                f"{quoted([term.name])} is {codes[0]:g} in row {rows}, and nowhere else negative. "
                "If that means missing, empty those cells."
            )


def worrying_skew(fitted: Fitted) -> float | None:
    """Cochran's rule: the normal approximation needs n above 25 times the squared skewness."""
    residuals = fitted.fits["hte"].residuals
    if np.ptp(fitted.sample.values.to_numpy()) == 0 or not residuals.any():
        return None
    skew = skewness(residuals)
    return skew if abs(skew) > 1 and fitted.n < 25 * skew**2 + MINIMUM_FOR_REGRESSION else None


def _skew(fitted: Fitted) -> Iterator[str]:
    if skew := worrying_skew(fitted):
        yield (
            f"The values are skewed (skewness {skew:.1f}), so with {fitted.n:,} samples the usual "
            "intervals may be too narrow. The skew-aware interval helps, and so do more samples, "
            "or a stratum for the extreme land."
        )


def _influence(fitted: Fitted) -> Iterator[str]:
    fit = fitted.fit_or_plain("learned")
    shifts = np.abs(fit.weights * fit.residuals) / np.maximum(1 - fit.leverages, 1e-9)
    # In a small sample, ordinary points move the estimate by a good part of its error too.
    bar = max(0.5, 3.5 / np.sqrt(fitted.n)) * fit.standard_error
    rows = fitted.sample.values.index[(shifts > bar) & (bar > 1e-9 * abs(fit.mean))]
    if not len(rows):
        return
    size = f"{shifts.max() / fit.standard_error:.1f} standard errors"
    if len(rows) == 1:
        yield (
            f"Row {rows[0]} is influential: alone it moves the estimate by {size}. Check it for a "
            "typing error, and keep it if it is real."
        )
    else:
        yield (
            f"Rows {listing(rows)} are influential: each alone moves the estimate by up to {size}. "
            "Check them for typing errors, and keep those that are real."
        )


def _extrapolation(fitted: Fitted) -> Iterator[str]:
    if not fitted.terms:
        return
    for term, mean, x in zip(fitted.terms, fitted.overall_means, fitted.covariates.T, strict=True):
        said = f"The mean of {quoted([term.name])} over the area, {mean:.6g},"
        weights, gaps = fitted.design.weights, fitted.design.centred(x)
        if not x.min() <= mean <= x.max():
            yield (
                f"{said} lies outside the sampled range of {x.min():.6g} to {x.max():.6g}, so "
                "the regression extrapolates. Is it a total, or in other units?"
            )
        elif abs(mean - weights @ x) > 4 * np.linalg.norm(weights * gaps):
            yield (
                f"{said} is further from the samples' {weights @ x:.6g} than chance explains. "
                "Check that mean, and that the points were drawn at random from the whole area."
            )


def _weights(fitted: Fitted) -> Iterator[str]:
    if "regression" in fitted.fits:
        rows = fitted.sample.values.index[fitted.fits["regression"].weights < 0]
        if len(rows):
            yield (
                f"The regression gives a negative weight to {counted(len(rows), 'point')} (row "
                f"{listing(rows, most=8)}): the samples resemble the area poorly in the covariates."
            )


def _overfitting(fitted: Fitted) -> Iterator[str]:
    if (fit := fitted.fits.get("regression")) and fitted.n < SAMPLES_PER_SLOPE * len(fit.slopes):
        cure = "The jackknife standard error" + (
            ", used here, allows for that."
            if fit.se_method == "jackknife"
            else " allows for that: choose it, or fit fewer slopes."
        )
        yield (
            f"With {counted(len(fit.slopes), 'slope')} on {fitted.n} samples, fewer than "
            f"{SAMPLES_PER_SLOPE} for each, the model fits some noise. {cure}"
        )
