import numpy as np
import pytest
from scipy import stats

from mrvcore import InputError, estimate
from mrvcore.sampling.design import (
    MOST_EXPLAINED,
    NAMED_DESIGNS,
    SurveyDesign,
    VarianceShares,
    share_between_strata,
)

REPLICATES = 20_000
R2 = 0.5
SHARES = VarianceShares(strata_r2=0.3, map_r2=R2, overlap=0)


@pytest.mark.parametrize("strata", [1, 2, 3, 5, 40])
def test_the_share_between_strata_is_what_truncated_normals_leave(strata):
    cuts = stats.norm.ppf(np.linspace(0, 1, strata + 1))
    within = stats.truncnorm.var(cuts[:-1], cuts[1:]).mean()
    assert share_between_strata(strata) == pytest.approx(1 - within, abs=1e-12)


def simulated_errors(design, n):
    """The errors of many surveys of a soil with mean 0 and variance 1, by least squares."""
    rng = np.random.default_rng(0)
    stratum = np.repeat(np.arange(design.strata), design.allocate(np.ones(design.strata), n))
    quantiles = rng.random((REPLICATES, n))
    if design.cuts_map:
        quantiles = (stratum + quantiles) / design.strata
    mapped = stats.norm.ppf(quantiles)
    soil = np.sqrt(R2) * mapped
    unexplained = 1 - R2
    if design.stratification == "known":
        soil += np.sqrt(SHARES.strata_r2) * stats.zscore(stratum)
        unexplained -= SHARES.strata_r2
    soil += rng.normal(0, np.sqrt(unexplained), soil.shape)
    if not design.slopes:
        return soil.mean(axis=1)

    by_stratum = mapped.reshape(REPLICATES, design.strata, -1)
    within = (by_stratum - by_stratum.mean(axis=2, keepdims=True)).reshape(REPLICATES, n)
    slopes = (within * soil).sum(axis=1) / (within**2).sum(axis=1)
    return soil.mean(axis=1) - slopes * mapped.mean(axis=1)


@pytest.mark.parametrize(
    "name", ["simple", "regression", "strata", "map-strata", "strata-regression"]
)
def test_the_planned_variance_is_that_of_simulated_surveys(name):
    design = NAMED_DESIGNS[name].with_strata(4)
    n = 12  # so small that the price of the slope is many Monte Carlo errors
    squares = n * simulated_errors(design, n) ** 2
    planned = design.relative_variance(n, SHARES)
    assert squares.mean() == pytest.approx(planned, abs=4 * stats.sem(squares))


def test_overlap_runs_from_the_sum_of_two_shares_to_the_larger():
    design = NAMED_DESIGNS["strata-regression"].with_strata(3)
    shares = VarianceShares(strata_r2=0.2, map_r2=np.array([0.5, 0.5, 0.9]), overlap=[0, 1, 0])
    assert design.explained_share(shares) == pytest.approx([0.7, 0.5, MOST_EXPLAINED])


@pytest.mark.parametrize("name", NAMED_DESIGNS)
def test_the_planned_degrees_of_freedom_are_the_estimators(name):
    design = NAMED_DESIGNS[name].with_strata(3)
    areas = dict(zip("abc", [5, 3, 2], strict=True))
    labels = np.repeat(list(areas), design.allocate(list(areas.values()), 30))
    soil, mapped = np.random.default_rng(0).normal(size=(2, 30))
    model = {"covariates": mapped, "population_means": 0.0} if design.slopes else {}
    result = estimate(soil, design=design.weigh(30, labels=labels, areas=areas), **model)
    assert result.df == design.degrees_of_freedom(30)


def test_strata_are_weighed_by_area():
    design = SurveyDesign(stratification="known", strata=2)
    weighed = design.weigh(4, labels=list("aabb"), areas={"a": 9, "b": 1})
    assert estimate([1, 3, 11, 13], design=weighed).mean == pytest.approx(0.9 * 2 + 0.1 * 12)


def test_only_neyman_allocation_heeds_the_spreads_and_both_keep_the_minimum():
    def counts(**choices):
        return SurveyDesign(**choices).allocate([1, 1], 20, spreads=[1, 9]).tolist()

    assert counts() == [10, 10]
    assert counts(allocation="neyman") == [2, 18]
    assert counts(allocation="neyman", fewest_in_stratum=5) == [5, 15]


def test_the_smallest_plan_fills_every_stratum():
    design = SurveyDesign(stratification="map", strata=7, fewest_in_stratum=4)
    assert design.allocate(np.arange(1, 8), design.fewest_to_plan).tolist() == [4] * 7


@pytest.mark.parametrize("choice", ["stratification", "allocation"])
def test_unknown_choices_are_refused(choice):
    with pytest.raises(InputError, match=choice):
        SurveyDesign(**{choice: "systematic"})
