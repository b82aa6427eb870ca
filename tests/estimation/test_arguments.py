"""The library takes pandas and masked arrays at their word, and raises only InputError."""

import itertools

import numpy as np
import pandas as pd
import pytest

import mrvcore
from mrvcore import Design, InputError

RNG = np.random.default_rng(0)
X = pd.DataFrame({"ndvi": RNG.uniform(size=20), "height": RNG.normal(300, 9, 20)})
Z = 40 * X.ndvi + RNG.normal(size=20)
STRATA = Design.stratified(["a", "b"] * 10, pd.Series({"a": 1, "b": 3}))


def mean(means, covariates=X, **options):
    return mrvcore.estimate(Z, covariates=covariates, population_means=means, **options).mean


@pytest.mark.parametrize("kind", [dict, pd.Series, lambda means: pd.DataFrame([means])])
def test_means_are_matched_by_name(kind):
    means = kind({"height": 301, "unused": 7, "ndvi": 0.5})
    assert mean(means) == mean([0.5, 301])
    assert mean(means, design=STRATA) == mean([0.5, 301], design=STRATA)
    assert mean(means, X.ndvi) == mean(0.5, X.ndvi)
    with pytest.raises(InputError, match="named 'elevation' and 'ndvi'"):
        mean(kind({"elevation": 301, "ndvi": 0.5}))


def test_means_by_stratum_are_matched_by_name_too():
    named = {"b": {"height": 299, "ndvi": 0.6}, "a": {"height": 301, "ndvi": 0.5}}
    options = {"design": STRATA, "separate_slopes": True}
    expected = mean({"a": [0.5, 301], "b": [0.6, 299]}, **options)
    assert mean(named, **options) == mean(pd.DataFrame(named).T, **options) == expected


def test_unnamed_means_keep_their_order_and_shuffled_rows_are_refused():
    assert mean(pd.Series([0.5, 301])) == mean([0.5, 301])
    with pytest.raises(InputError, match="different orders"):
        mean([0.5, 301], X[::-1])


def test_what_is_masked_is_never_used():
    masked = np.ma.masked_equal([50, 60, -9999, 70], -9999)
    for call in (mrvcore.estimate, Design.weighted, lambda m: Design.stratified(m, {})):
        with pytest.raises(InputError, match=r"masked.* at index 2"):
            call(masked)
    assert mrvcore.estimate(np.ma.masked_equal([50, 60], 0)).mean == pytest.approx(55)


def test_any_argument_gives_a_finite_result_or_an_input_error():
    odd = ["x", -1, 2.5, [], [[1], [2, 3]], {"a": "b"}, {1, 2}, object(), [1j] * 20, [1e300] * 20]
    odd += [[None] * 20, np.zeros((20, 0)), np.zeros((2, 2, 2)), 10**400, X, Z, pd.NA]
    calls = [
        lambda v: mrvcore.estimate(v).mean,
        lambda v: mean(v),
        lambda v: mean(0.5, v),
        *(lambda v, k=k: mean([0.5, 301], **{k: v}) for k in ("design", "model", "se_method")),
        lambda v: Design.simple(v).shares,
        lambda v: Design.weighted(v).shares,
        lambda v: Design.stratified(v, {"a": 1}).shares,
        lambda v: Design.stratified(["a", "a"], v).shares,
        lambda v: Design.stratified(["a", "a"], {"a": v}).shares,
        lambda v: Design.stratified(["a", "a"], {"a": 1}, merge=v).shares,
        lambda v: mrvcore.difference(v, v).mean,
        lambda v: mrvcore.estimate(Z).margin(v),
    ]
    for call, value in itertools.product(calls, odd):
        try:
            result = call(value)
        except InputError:
            continue
        assert np.isfinite(result).all()
