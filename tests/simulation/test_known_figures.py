"""Coverage and gain against figures from an independent run of 300,000 replicates, and theory."""

import math

import numpy as np
import pytest

from mrvcore.estimation.theory import variance_ratio
from mrvcore.explain.simulation.paper_findings import headlines
from mrvcore.simulation import make_population, simulate
from mrvcore.simulation.studies.paper import run_study
from mrvcore.simulation.studies.safe_sizes import STRESS_SIZES, smallest_safe_n, verdict
from mrvcore.simulation.studies.teaching import wrong_map

GAUSSIAN = make_population(900, 0.3)
SIZES = [5, 10, 20, 40, 80]


def rows_of(estimator, population, sizes, **options):
    return [row for row in simulate(population, sizes, **options) if row.estimator == estimator]


@pytest.mark.parametrize(
    ("estimator", "se_method", "quantile", "expected"),
    [
        ("SRE-corr", "g-weight", "normal", [0.742, 0.873, 0.918, 0.936, 0.943]),
        ("SRE-corr", "g-weight", "t", [0.884, 0.918, 0.936, 0.944, 0.946]),
        ("SRE-corr", "jackknife", "t", [0.959, 0.955, 0.954, 0.953, 0.951]),
        ("HTE", "g-weight", "normal", [0.878, 0.918, 0.935, 0.943, 0.946]),
        ("HTE", "g-weight", "t", [0.950, 0.949, 0.950, 0.950, 0.949]),
    ],
)
def test_coverage(estimator, se_method, quantile, expected):
    rows = rows_of(estimator, GAUSSIAN, SIZES, se_method=se_method, quantile=quantile)
    for row, coverage in zip(rows, expected, strict=True):
        assert row.coverage == pytest.approx(coverage, abs=4 * row.coverage_mcse)


@pytest.mark.parametrize(("covariates", "sizes"), [(1, SIZES), (10, [40, 80])])
def test_variance_ratio_and_bias(covariates, sizes):
    population = make_population(900, 0.3, covariates=covariates)
    for estimator, r2 in (("SRE-corr", 0.3), ("SRE-uncorr", 0)):
        for row in rows_of(estimator, population, sizes):
            theory = variance_ratio(r2, row.n, covariates)
            assert row.variance_ratio == pytest.approx(theory, abs=4 * row.variance_ratio_mcse)
            assert abs(row.bias) < 4 * row.bias_mcse


def test_jackknife_holds_from_five_samples_on_the_gaussian():
    rows = rows_of("SRE-corr", GAUSSIAN, STRESS_SIZES, se_method="jackknife", replicates=50_000)
    assert all(0.945 < row.coverage < 0.97 for row in rows)


def test_forty_skewed_samples_are_too_few():
    skewed = make_population(900, 0.3, shape="skew", strength=3.5)
    (row,) = rows_of("SRE-corr", skewed, [40])
    assert row.coverage + 4 * row.coverage_mcse < 0.935
    assert row.missed_below > 3 * row.missed_above
    assert verdict(row, 0.95) == "too narrow"


def test_ten_covariates_need_the_jackknife():
    crowded = make_population(900, 0.3, covariates=10)
    rows = {row.se_method: row for row in rows_of("SRE-corr", crowded, [40], se_method="all")}
    for method, coverage in (("g-weight", 0.90), ("jackknife", 0.97)):
        assert rows[method].coverage == pytest.approx(coverage, abs=4 * rows[method].coverage_mcse)


def test_a_wrong_population_mean_is_never_mended():
    rows = simulate(make_population(900, 0.3, mean_error=0.2), [40, 640], se_method="all")
    for row in rows:
        if row.estimator == "SRE-corr":
            assert row.bias == pytest.approx(0.2 * math.sqrt(0.3 * 900), abs=4 * row.bias_mcse)
    safe = smallest_safe_n(rows, 0.95)
    assert safe.pop("HTE") == 40
    assert set(safe.values()) == {None}


def test_a_wrong_map_costs_precision_only():
    found = wrong_map(GAUSSIAN, 100, bias=20, scale=1.5, spoiled=0.5, replicates=10_000)
    errors = found.campaigns.errors[1]
    assert found.values.mean() == pytest.approx(20 + 1.5 * GAUSSIAN.mean)
    assert found.r2 == pytest.approx(0.15)
    assert abs(errors.mean()) < 4 * errors.std() / 100


def test_the_papers_study():
    shares = []
    study = run_study(progress=shares.append)
    assert len({(row.variance, row.n, row.estimator) for row in study.rows}) == 198
    assert shares[-1] == 1
    # Independent draws: no two scenarios share a t statistic.
    assert len({round(row.t_statistic, 9) for row in study.rows}) == 198
    plain = [row.t_statistic for row in study.rows if row.estimator == "HTE"]
    assert abs(np.mean(plain)) < 4 / math.sqrt(len(plain))
    computed = {line.figure: line.computed for line in headlines(study)}
    assert computed["Less uncertainty at r² = 0.3"].startswith("30 % of variance; 16 %")
