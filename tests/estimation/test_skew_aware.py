import numpy as np
import pytest
from scipy import stats

from mrvcore import Design, Estimate, InputError, difference, estimate

AREAS = {"a": 3, "b": 1}


def campaign(seed, n=30):
    """A fit, and its jackknife terms by refitting."""
    rng = np.random.default_rng(seed)
    x, labels = rng.normal(size=n), np.resize(list(AREAS), n)
    z = np.exp(x / 2 + rng.normal(size=n))

    def fit(rows):
        design = Design.stratified(labels[rows], AREAS)
        return estimate(z[rows], covariates=x[rows], population_means=0, design=design)

    whole = fit(slice(None))
    shifts = np.array([whole.mean - fit(np.arange(n) != k).mean for k in range(n)])
    terms = (shifts.reshape(-1, 2) - shifts.reshape(-1, 2).mean(0)).ravel()
    return whole, terms * np.sqrt((1 - 2 / n) * (shifts @ shifts) / (terms @ terms))


def cornish_fisher(mean, terms, df):
    t, error = stats.t.ppf(0.975, df), np.linalg.norm(terms)
    c = np.sum(terms**3) / error**3 * (2 * t**2 + 1) / 6
    return mean - error * (t + max(-c, 0)), mean + error * (t + max(c, 0))


def test_the_interval_follows_from_refitting():
    fit, terms = campaign(0)
    low, high = fit.confidence_interval(interval="skew-aware")
    assert (low, high) == pytest.approx(cornish_fisher(fit.mean, terms, 27))
    assert high - fit.mean > fit.mean - low


def test_a_change_pools_the_terms_with_their_signs():
    (after, later), (before, earlier) = campaign(1), campaign(2, 20)
    first, second = later @ later, earlier @ earlier
    df = (first + second) ** 2 / (first**2 / 27 + second**2 / 17)
    expected = cornish_fisher(after.mean - before.mean, np.r_[later, -earlier], df)
    assert difference(after, before).confidence_interval(interval="skew-aware") == pytest.approx(
        expected
    )


def test_without_skew_it_is_students_interval():
    for values in ([1, 2, 3, 4, 5], [7, 7, 7]):
        fit = estimate(values)
        assert fit.confidence_interval(interval="skew-aware") == pytest.approx(
            fit.confidence_interval()
        )


def test_it_is_refused_where_the_jackknife_fails():
    lone = estimate([1, 2, 4, 9], covariates=[0, 0, 0, 1], population_means=0.2)
    for result in (lone, difference(lone, lone), Estimate(1, 1, 9, "linearized")):
        with pytest.raises(InputError, match="needs the jackknife"):
            result.confidence_interval(interval="skew-aware")
