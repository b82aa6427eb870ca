import numpy as np
import pytest
from scipy import stats

from mrvcore import Design, InputError, difference, estimate
from mrvcore.estimation.standard_errors import SE_METHODS
from mrvcore.estimation.theory import r2_interval

AREAS = {"a": 5.0, "b": 3.0, "c": 2.0}
MEANS = np.array([0.2, -0.1])


def sample(seed, n=36):
    rng = np.random.default_rng(seed)
    x = rng.normal(size=(n, 2))
    labels = rng.permutation(np.resize(list(AREAS), n))
    return 60 + x @ [6, 2] + rng.normal(0, 8, n), x, labels, rng.uniform(1, 3, n)


def fitted(z, x, labels, weights, means=MEANS, **options):
    design = Design.stratified(labels, AREAS, weights=weights)
    return estimate(z, covariates=x, population_means=means, design=design, **options)


def test_plain_mean_gives_students_interval():
    z = sample(0)[0]
    expected = stats.ttest_1samp(z, 0).confidence_interval(0.9)
    assert estimate(z).confidence_interval(0.9) == pytest.approx(expected)


def test_one_covariate_is_the_textbook_formula():
    z, x, *_ = sample(1)
    x, n = x[:, 0], len(z)
    line = stats.linregress(x, z)
    e = z - line.intercept - line.slope * x
    g = 1 + (0.2 - x.mean()) * (x - x.mean()) / x.var()
    variances = {
        "residual": np.sum(e**2) / (n * (n - 1)),
        "g-weight": np.sum((g * e) ** 2) / n**2,
        "linearized": np.sum((g * e) ** 2) / (n * (n - 1)),
    }
    for method, variance in variances.items():
        fit = estimate(z, covariates=x, population_means=0.2, se_method=method)
        assert fit.mean == pytest.approx(z.mean() + line.slope * (0.2 - x.mean()))
        assert (fit.standard_error**2, fit.df) == pytest.approx((variance, n - 2))


def test_jackknife_equals_refitting_without_each_point():
    z, x, labels, _ = sample(2)
    whole = fitted(z, x, labels, None, se_method="jackknife")
    variance = 0
    for k, label in enumerate(labels):
        keep, count = np.arange(len(z)) != k, np.sum(labels == label)
        refit = fitted(z[keep], x[keep], labels[keep], None)
        variance += (count - 1) / count * (refit.mean - whole.mean) ** 2
    assert whole.standard_error**2 == pytest.approx(variance)


@pytest.mark.parametrize("seed", range(10))
def test_weights_reproduce_the_population(seed):
    z, x, labels, weights = sample(seed)
    fit = fitted(z, x, labels, weights)
    assert fit.weights @ x == pytest.approx(MEANS)
    assert [fit.weights[labels == label].sum() for label in AREAS] == pytest.approx([0.5, 0.3, 0.2])
    assert fit.weights @ z == pytest.approx(fit.mean)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("method", [m for m in SE_METHODS if m != "g-weight"])
def test_row_order_and_units_do_not_matter(seed, method):
    z, x, labels, weights = sample(seed)
    rng = np.random.default_rng(seed)
    order, scale = rng.permutation(len(z)), 10.0 ** rng.uniform(-6, 6, 2)
    shift = scale * rng.uniform(-1e5, 1e5, 2)
    one = fitted(z, x, labels, weights, se_method=method)
    other = fitted(
        z[order],
        x[order] * scale + shift,
        labels[order],
        weights[order],
        MEANS * scale + shift,
        se_method=method,
    )
    assert other.mean == pytest.approx(one.mean, rel=1e-8)
    assert other.standard_error == pytest.approx(one.standard_error, rel=1e-8)


def test_difference_estimator_is_the_map_mean_plus_the_mean_error():
    z, x, *_ = sample(3)
    mapped = 58 + 6 * x[:, 0]
    fit = estimate(z, covariates=mapped, population_means=59, model="difference")
    assert fit.mean == pytest.approx(59 + np.mean(z - mapped))
    assert fit.standard_error == pytest.approx(stats.sem(z - mapped))


def test_independent_change_is_welchs_test():
    before, after = sample(4)[0], 2 * sample(5, 20)[0]
    change, welch = (
        difference(estimate(after), estimate(before)),
        stats.ttest_ind(after, before, equal_var=False),
    )
    assert change.df == pytest.approx(welch.df)
    assert change.confidence_interval() == pytest.approx(welch.confidence_interval())


def test_merged_strata_keep_each_points_weight():
    labels = ["a", "a", "b", "c", "c"]
    with pytest.raises(InputError, match="'b' has only one sample") as refusal:
        Design.stratified(labels, AREAS)
    assert refusal.value.remedy == "merge"
    merged = Design.stratified(labels, AREAS, merge=[["a", "b"]])
    assert merged.weights == pytest.approx([0.25, 0.25, 0.3, 0.1, 0.1])
    assert merged.names == ["a+b", "c"]


def test_r2_interval_covers():
    rng, covered, count = np.random.default_rng(0), 0, 2000
    for x, noise in rng.normal(size=(count, 2, 80)):
        r2 = np.corrcoef(x, np.sqrt(0.3) * x + np.sqrt(0.7) * noise)[0, 1] ** 2
        low, high = r2_interval(r2, 78, 0.95)
        covered += low <= 0.3 <= high
    assert covered / count == pytest.approx(0.95, abs=4 * np.sqrt(0.95 * 0.05 / count))


@pytest.mark.parametrize(
    ("values", "options", "cause"),
    [
        ([1], {}, "at least 2 samples"),
        ([1, np.nan, 3], {}, "index 1"),
        (["a", "b"], {}, "must be numbers"),
        ([1, 2, 3], {"covariates": [1, 2, 4]}, "population_means"),
        ([1, 2, 3], {"covariates": [1, 2], "population_means": 1}, "a row for each"),
        ([1, 2, 3], {"covariates": [5, 5, 5], "population_means": 5}, "constant"),
        ([1, 2], {"covariates": [1, 2], "population_means": 1}, "too few"),
        ([1, 2, 3], {"se_method": "bootstrap"}, "jackknife"),
        ([1, 2, 3], {"se_method": "g-weight", "design": Design.weighted([1, 2, 3])}, "simple"),
    ],
)
def test_bad_input_names_its_cause(values, options, cause):
    with pytest.raises(InputError, match=cause):
        estimate(values, **options)


def test_the_difference_estimator_takes_the_jackknife_when_asked():
    z, x, labels, weights = sample(6)
    mapped = 58 + 6 * x[:, 0]

    def fit(rows, **options):
        arguments = z[rows], mapped[rows], labels[rows], weights[rows], 59
        return fitted(*arguments, model="difference", **options)

    points = np.arange(len(z))
    usual = fit(points)
    shifts = np.array([fit(points != k).mean - usual.mean for k in points])
    jackknife = fit(points, se_method="jackknife")
    assert (usual.se_method, jackknife.se_method) == ("linearized", "jackknife")
    assert jackknife.standard_error**2 == pytest.approx(11 / 12 * np.sum(shifts**2))
    assert jackknife.standard_error != pytest.approx(usual.standard_error)
