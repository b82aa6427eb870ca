"""What a statistician would look at before trusting one sample's estimate, in plain words.

Each check yields its warnings, or nothing if all is well.
"""

from collections.abc import Iterator

import numpy as np

from mrvcore.analysis.estimates.fitting import FittedSample
from mrvcore.arrays import Floats
from mrvcore.estimation import estimate
from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION
from mrvcore.simulation.populations.moments import skewness
from mrvcore.wording import counted, listing, quoted

CHECKED = "sample size, skew, influential points, extrapolation, negative weights and overfitting"

_SAMPLES_PER_SLOPE = 20
_HIGHEST_PLAUSIBLE_R2 = 0.995
_MISSING_VALUE_CODES = (-1, -9, -88, -99, -888)
_MOST_DECIMALS = 6
# Differences that scatter by less than this share of the values would mean a correlation between
# the visits of over 0.9999.
_LEAST_RELATIVE_SCATTER = 0.01
_FEWEST_FOR_A_LINE = 10  # fewer points may lie on one by chance


def sample_warnings(fitted: FittedSample) -> Iterator[str]:
    for check in (
        _small_sample,
        _lone_sites,
        _no_variation,
        _exact_fit,
        _coded_covariates,
        _skew,
        _influence,
        _extrapolation,
        _negative_weights,
        _overfitting,
    ):
        yield from check(fitted)


def is_degenerate(fitted: FittedSample) -> bool:
    """Whether the standard error is all but zero, which real soil never gives."""
    return any(_no_variation(fitted)) or any(_exact_fit(fitted))


def interval_in_doubt(fitted: FittedSample) -> bool:
    return is_degenerate(fitted) or any(_skew(fitted)) or any(_influence(fitted))


def worrying_skew(fitted: FittedSample) -> float | None:
    """The skewness G, if it is beyond ±1 and n is below 25 G² + 40.

    That is Cochran's rule for the normal approximation, n > 25 G², with a margin.
    """
    residuals = fitted.fits["hte"].residuals
    is_constant = np.ptp(fitted.sample.values.to_numpy()) == 0 or not residuals.any()
    if is_constant:
        return None
    skew = skewness(residuals)
    needed_n = 25 * skew**2 + MINIMUM_FOR_REGRESSION
    if abs(skew) > 1 and fitted.n < needed_n:
        return skew
    return None


def _small_sample(fitted: FittedSample) -> Iterator[str]:
    if fitted.terms and fitted.units < MINIMUM_FOR_REGRESSION:
        yield (
            f"There are only {counted(fitted.units, fitted.unit_noun)}. Below "
            f"{MINIMUM_FOR_REGRESSION}, the regression estimator's interval tends to be too "
            "narrow, so the plain mean is the one to report."
        )


def _lone_sites(fitted: FittedSample) -> Iterator[str]:
    strata = fitted.sample.strata_with_one_site
    if strata:
        yield (
            f"Stratum {quoted(strata)} has only one control site, so the sites of all strata were "
            "compared with each other for the standard error. That overstates it where the strata "
            "differ. The estimate is the same. A second site in each stratum avoids this."
        )


def _no_variation(fitted: FittedSample) -> Iterator[str]:
    values = fitted.sample.values
    if _has_identical_differences(fitted):
        where = " of a stratum" if fitted.stratum_count > 1 else ""
        yield (
            f"Every revisited point{where} changed by the same amount, or nearly so, and the "
            "standard error is near zero. Real soil never does that. If one campaign's values "
            "were computed from the other's, the interval and the credits are false."
        )
    elif _is_rescaled_copy(fitted):
        yield (
            "The later values follow from the earlier ones by a straight line, as if all had been "
            "multiplied by one factor. Real soil never does that. If one campaign's values were "
            "computed from the other's, the interval and the credits are false."
        )
    elif values.min() == values.max():
        yield "Every sample has the same value, so the standard error is zero. Check the column."


def _has_identical_differences(fitted: FittedSample) -> bool:
    """Whether paired differences vary within strata by no more than rounding, or next to it."""
    sample = fitted.sample
    if sample.before is None:
        return False
    before = sample.before.to_numpy()
    after = before + sample.values.to_numpy()
    deviations = fitted.fits["hte"].residuals
    if deviations.std() <= _LEAST_RELATIVE_SCATTER * fitted.design.centred(before).std():
        return True
    # Rounding moves each value by half a step at the most. Units may have been converted since.
    factor = sample.visit.factor
    rounding = factor * (_rounding_step(before / factor) + _rounding_step(after / factor))
    return bool(np.ptp(deviations) <= 0.99 * rounding)


def _is_rescaled_copy(fitted: FittedSample) -> bool:
    """Whether a line through the earlier values leaves next to nothing of the later ones."""
    sample = fitted.sample
    if sample.before is None or fitted.n < _FEWEST_FOR_A_LINE:
        return False
    before = fitted.design.centred(sample.before.to_numpy())
    changes = fitted.design.centred(sample.values.to_numpy())
    if not before.any():
        return False
    slope = (before @ changes) / (before @ before)
    scatter = (changes - slope * before).std()
    return bool(scatter <= _LEAST_RELATIVE_SCATTER * before.std())


def _rounding_step(values: Floats) -> float:
    """The last decimal place that the values use, or 0 if they were not rounded.

    >>> _rounding_step(np.array([52.5, 61.0, 48.3])), _rounding_step(np.array([1 / 3, 2.0]))
    (0.1, 0.0)
    """
    for decimals in range(_MOST_DECIMALS + 1):
        if np.allclose(values, values.round(decimals), rtol=0, atol=1e-9):
            return 10.0**-decimals
    return 0.0


def _exact_fit(fitted: FittedSample) -> Iterator[str]:
    r2 = fitted.r2("regression")
    if r2 is not None and r2 > _HIGHEST_PLAUSIBLE_R2:
        yield (
            f"{quoted(term.name for term in fitted.terms)} predicts the samples almost exactly, so "
            "the standard error is near zero. No map is that good: is it computed from the "
            "measurements, or was it fitted to these very points? Then its interval is false."
        )


def _coded_covariates(fitted: FittedSample) -> Iterator[str]:
    """Looks for numeric columns whose numbers stand for classes, or for a missing value."""
    for term, x in zip(fitted.terms, fitted.covariates.T, strict=True):
        is_numeric_column = term.label is None and term.origin in fitted.sample.table.cells
        if not is_numeric_column:
            continue
        distinct = np.unique(x)
        are_few = 2 < len(distinct) <= min(10, fitted.n / 5)
        are_whole = not (distinct % 1).any()
        if are_few and are_whole:
            yield (
                f"{quoted([term.name])} holds only {listing(distinct.astype(int))}, which look "
                "like codes for classes. It was read as a quantity. If they are classes, give each "
                "one's share of the area."
            )
        elif len(distinct) > 3 and distinct[0] in _MISSING_VALUE_CODES and distinct[1] >= 0:
            rows = listing(fitted.sample.values.index[x == distinct[0]])
            yield (
                f"{quoted([term.name])} is {distinct[0]:g} in row {rows}, and nowhere else "
                "negative. If that means missing, empty those cells."
            )


def _skew(fitted: FittedSample) -> Iterator[str]:
    skew = worrying_skew(fitted)
    if skew is not None:
        yield (
            f"The values are skewed (skewness {skew:.1f}), so with {fitted.n:,} samples the usual "
            "intervals may be too narrow. The skew-aware interval helps, and so do more samples, "
            "or a stratum for the extreme land."
        )


def _influence(fitted: FittedSample) -> Iterator[str]:
    """Without a point the estimate moves by about w g e / (1 - h), where h is its leverage."""
    fit = fitted.fit_or_plain("learned")
    shifts = np.abs(fit.weights * fit.residuals) / np.maximum(1 - fit.leverages, 1e-9)
    # In a small sample, ordinary points move the estimate by a good part of its error too.
    threshold = max(0.5, 3.5 / np.sqrt(fitted.n)) * fit.standard_error
    is_rounding_noise = threshold <= 1e-9 * abs(fit.mean)
    rows = fitted.sample.values.index[shifts > threshold]
    if is_rounding_noise or rows.empty:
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


def _extrapolation(fitted: FittedSample) -> Iterator[str]:
    """A population mean should lie among the samples, within 4 standard errors of their mean."""
    weights = fitted.design.weights
    columns = zip(fitted.terms, fitted.population_means, fitted.covariates.T, strict=True)
    for term, population_mean, x in columns:
        subject = f"The mean of {quoted([term.name])} over the area, {population_mean:.6g},"
        sample_mean = weights @ x
        standard_error = float(np.linalg.norm(weights * fitted.design.centred(x)))
        if fitted.has_shared_clusters:  # a few clusters can also agree closely by chance
            by_clusters = estimate(x, design=fitted.design).standard_error
            standard_error = max(standard_error, by_clusters)
        if not x.min() <= population_mean <= x.max():
            yield (
                f"{subject} lies outside the sampled range of {x.min():.6g} to {x.max():.6g}, so "
                "the regression extrapolates. Is it a total, or in other units?"
            )
        elif abs(population_mean - sample_mean) > 4 * standard_error:
            yield (
                f"{subject} is further from the samples' {sample_mean:.6g} than chance explains. "
                "Check that mean, and that the points were drawn at random from the whole area."
            )


def _negative_weights(fitted: FittedSample) -> Iterator[str]:
    fit = fitted.fits.get("regression")
    if fit is None:
        return
    rows = fitted.sample.values.index[fit.weights < 0]
    if len(rows):
        yield (
            f"The regression gives a negative weight to {counted(len(rows), 'point')} (row "
            f"{listing(rows, most=8)}): the samples resemble the area poorly in the covariates."
        )


def _overfitting(fitted: FittedSample) -> Iterator[str]:
    fit = fitted.fits.get("regression")
    if fit is None or fitted.units >= _SAMPLES_PER_SLOPE * len(fit.slopes):
        return
    if fit.se_method == "jackknife":
        advice = "The jackknife standard error, used here, allows for that."
    else:
        advice = "The jackknife standard error allows for that: choose it, or fit fewer slopes."
    yield (
        f"With {counted(len(fit.slopes), 'slope')} on {fitted.units} {fitted.unit_noun}s, fewer "
        f"than {_SAMPLES_PER_SLOPE} for each, the model fits some noise. {advice}"
    )
