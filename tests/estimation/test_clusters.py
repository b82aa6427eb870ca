"""Two-stage samples. The references are sums by hand, and refits without each cluster."""

import numpy as np
import pytest
from scipy import stats
from sklearn.linear_model import LinearRegression

from mrvcore import Design, InputError, estimate, estimate_parts
from mrvcore.estimation import cluster_design_effect
from mrvcore.learning import learn
from mrvcore.learning.cross_fitting import draw_folds

RNG = np.random.default_rng(0)
FIELDS = RNG.permutation(np.repeat(np.arange(24), np.resize([1, 2, 3, 7, 4], 24)))
N = len(FIELDS)
FARMS = np.array(["a", "b", "c"])[FIELDS % 3]
AREAS = {"a": 5.0, "b": 3.0, "c": 2.0}
X = RNG.uniform(1, 2, (N, 2)) + RNG.uniform(0, 1, (24, 2))[FIELDS]
Z = 40 + X @ [9, 3] + RNG.gamma(2, 4, 24)[FIELDS] + RNG.normal(0, 3, N)
EVERY = np.ones(N, dtype=bool)

# Six control sites. Each covers zones a and b, but for the last two, which make up zone c.
SITES = FIELDS % 6
ZONES = np.where(SITES >= 4, "c", np.where(np.arange(N) % 2, "a", "b"))

MODELS = {
    "linear": {"population_means": [2, 2]},
    "heteroscedastic": {"population_means": [2, 2], "model": "heteroscedastic"},
    "separate": {"population_means": dict.fromkeys(AREAS, (2,)), "separate_slopes": True},
    "ratio": {"population_means": [2], "model": "ratio"},
    "difference": {"population_means": [2], "model": "difference"},
}


def by_refitting(design, refit):
    """Σ (k_h - 1)/k_h (the estimate without a cluster - the estimate)²."""
    whole = refit(EVERY, design.weights)
    variance = 0
    for cluster, stratum in enumerate(design.unit_strata):
        k = np.sum(design.unit_strata == stratum)
        weights = design.weights * np.where(design.variance_strata == stratum, k / (k - 1), 1)
        kept = design.clusters != cluster
        variance += (k - 1) / k * (refit(kept, weights) - whole) ** 2
    return variance


def test_fields_drawn_by_area_give_students_interval_of_their_means():
    field_means = np.bincount(FIELDS, Z) / np.bincount(FIELDS)
    fit = estimate(Z, design=Design.clustered(FIELDS))
    assert fit.df == 23
    assert fit.confidence_interval() == pytest.approx(
        stats.ttest_1samp(field_means, 0).confidence_interval()
    )
    assert fit.confidence_interval(interval="skew-aware") == pytest.approx(
        estimate(field_means).confidence_interval(interval="skew-aware")
    )


@pytest.mark.parametrize("method", ["residual", "linearized", "jackknife"])
def test_clusters_of_one_point_change_nothing(method):
    one, other = (
        estimate(Z, covariates=X, population_means=[2, 2], design=design, se_method=method)
        for design in (
            Design.stratified(FARMS, AREAS),
            Design.stratified(FARMS, AREAS, clusters=np.arange(N)),
        )
    )
    assert other.confidence_interval() == pytest.approx(one.confidence_interval())
    assert other.jackknife == pytest.approx(one.jackknife)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("crossing", [False, True])
def test_the_jackknife_equals_refitting_without_each_cluster(model, crossing):
    labels, clusters = (ZONES, SITES) if crossing else (FARMS, FIELDS)
    design = Design.stratified(labels, AREAS, clusters=clusters, clusters_cross_strata=crossing)
    x = X if model in ("linear", "heteroscedastic") else X[:, :1]
    indicators = np.eye(3)[design.strata]

    def refit(kept, weights):
        """Weighted least squares, written out."""
        columns, means = np.c_[indicators, x], np.r_[design.shares, [2] * x.shape[1]]
        values, offset = Z, 0
        if model == "separate":
            columns, means = (
                np.c_[indicators, indicators * x],
                np.r_[design.shares, 2 * design.shares],
            )
        if model == "ratio":
            columns, means = x, [2]
        if model == "difference":
            columns, means, values, offset = indicators, design.shares, Z - x[:, 0], 2
        if model in ("ratio", "heteroscedastic"):
            weights = weights / x[:, 0]
        line = LinearRegression(fit_intercept=False).fit(columns[kept], values[kept], weights[kept])
        return offset + line.coef_ @ means

    fit = estimate(Z, covariates=x, design=design, se_method="jackknife", **MODELS[model])
    assert fit.mean == pytest.approx(refit(EVERY, design.weights))
    assert fit.standard_error**2 == pytest.approx(by_refitting(design, refit))


def test_a_site_that_crosses_strata_is_one_unit():
    sites = np.repeat(np.arange(4), 6)
    zones = np.resize(["a", "b", "c"], 24)
    z = RNG.normal(0, 5, 4)[sites] + RNG.normal(size=24)
    site_means = z.reshape(4, 2, 3).mean(axis=1) @ [0.5, 0.3, 0.2]
    crossed = Design.stratified(zones, AREAS, clusters=sites, clusters_cross_strata=True)
    assert estimate(z, design=crossed).confidence_interval() == pytest.approx(
        stats.ttest_1samp(site_means, 0).confidence_interval()
    )
    assert Design.stratified(zones, AREAS, clusters=sites).unit_count == 12


def test_a_parts_error_and_df_come_from_its_clusters():
    parts = np.where(FIELDS == 3, "lone", np.where(FIELDS < 8, "north", "south"))
    design = Design.stratified(FARMS, AREAS, clusters=FIELDS)
    means = dict.fromkeys(parts.tolist(), (2, 2))
    results = estimate_parts(Z, parts, covariates=X, population_means=means, design=design)

    def refit(kept, weights):
        kept = kept & (parts != "lone")
        columns = np.c_[parts == "north", X]
        return LinearRegression().fit(columns[kept], Z[kept], weights[kept]).predict([[1, 2, 2]])[0]

    north, lone = results["north"], results["lone"]
    assert north.estimate.standard_error**2 == pytest.approx(by_refitting(design, refit))
    assert (north.clusters, north.estimate.df, north.stands_alone) == (7, 6, True)
    assert (lone.n, lone.estimate, lone.stands_alone) == (7, None, False)


def test_the_design_effect_is_that_of_theory():
    fields = np.repeat(np.arange(4000), 5)
    z = np.sqrt(0.3) * RNG.normal(size=4000)[fields] + np.sqrt(0.7) * RNG.normal(size=20_000)
    design = Design.clustered(fields)
    effect = cluster_design_effect(estimate(z, design=design), design)
    assert effect == pytest.approx(1 + 4 * 0.3, rel=3 * np.sqrt(2 / 4000))


def test_no_value_of_a_field_reaches_the_predictions_in_it():
    design = Design.stratified(FARMS, AREAS, clusters=FIELDS)
    for folds in draw_folds(design, 2, RNG):
        assert len(set(zip(FIELDS, folds, strict=True))) == 24
    first, second = (
        learn(z, X, X, "neighbours", design=design, splits=2) for z in (Z, Z + 99 * (FIELDS == 3))
    )
    assert np.array_equal(first.predictions[FIELDS == 3], second.predictions[FIELDS == 3])
    assert first.df == 24 - 3 - 1


def test_fields_of_alike_points_are_no_mismatch_with_the_area():
    cells = np.linspace(0, 1, 2000)
    fields = np.repeat(np.arange(20), 30)
    x = np.random.default_rng(1).choice(cells, (10, 20))[:, fields]

    def alarms(design):
        fits = (learn(row, row, cells, "neighbours", design=design, splits=1) for row in x)
        return sum(bool(fit.mismatch()) for fit in fits)

    assert alarms(Design.clustered(fields)) == 0 < alarms(None)


@pytest.mark.parametrize(
    ("options", "cause", "remedy"),
    [
        ({"clusters": np.where(FARMS == "b", 0, FIELDS)}, "'b' has only one cluster", "merge"),
        ({"clusters": FIELDS[1:]}, "labels of clusters", None),
        ({"cluster_areas": np.ones(N)}, "need clusters", "cluster"),
        ({"clusters": FIELDS, "cluster_areas": X[:, 0]}, "more than one area", "cluster-area"),
        ({"clusters": FIELDS, "cluster_areas": FIELDS}, "must be positive", "cluster-area"),
        ({"clusters": FIELDS, "cluster_areas": Z, "weights": Z}, "not both", "cluster-area"),
    ],
)
def test_a_faulty_design_names_its_remedy(options, cause, remedy):
    with pytest.raises(InputError, match=cause) as refusal:
        Design.stratified(FARMS, AREAS, **options)
    assert refusal.value.remedy == remedy


def test_too_few_clusters_are_refused():
    three = Design.clustered(FIELDS % 3)
    with pytest.raises(InputError, match="fewer than two clusters"):
        Design.clustered(np.zeros(N))
    with pytest.raises(InputError, match="3 clusters are too few"):
        estimate(Z, covariates=X, population_means=[2, 2], design=three)
    with pytest.raises(InputError, match="20 clusters or more"):
        learn(Z, X, X, "spline", design=three)
    with pytest.raises(InputError, match="simple random samples only"):
        estimate(Z, design=three, se_method="g-weight")
