"""Stratified and change intervals hold the truth as often as they say, within Monte Carlo error."""

from dataclasses import replace

import numpy as np
import pytest

from mrvcore import Design, difference, estimate

REPLICATES = 2000
AREAS = {"a": 0.6, "b": 0.3, "c": 0.1}
COUNTS = [80, 80, 80]
MAP_MEANS = {"a": 0.0, "b": 1.0, "c": 3.0}
SLOPES = [5, 8, 2]
LEVELS = [50, 70, 120]


def assert_honest(results, truth):
    errors = np.array([result.mean - truth for result in results])
    coverage = np.mean(np.abs(errors) <= [result.margin() for result in results])
    assert coverage == pytest.approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / REPLICATES))
    assert abs(errors.mean()) < 3 * errors.std() / np.sqrt(REPLICATES)


def with_jackknife(fit):
    """Every fit holds its jackknife variance, so one fit serves both formulas."""
    return replace(fit, standard_error=np.sqrt(fit.jackknife.variance))


@pytest.mark.parametrize("separate", [False, True])
def test_stratified(separate):
    design = Design.stratified(np.repeat(list(AREAS), COUNTS), AREAS)
    centre = np.repeat(list(MAP_MEANS.values()), COUNTS)
    slope = np.repeat(SLOPES, COUNTS)
    level = np.repeat(LEVELS, COUNTS)
    options = {"design": design, "separate_slopes": separate, "population_means": MAP_MEANS}

    def fit(draw, se_method):
        x, noise = draw
        z = level + slope * x + level / 10 * noise
        return estimate(z, covariates=centre + x, se_method=se_method, **options)

    draws = np.random.default_rng(1).standard_normal((REPLICATES, 2, sum(COUNTS)))
    linearized = [fit(draw, "linearized") for draw in draws]
    jackknifed = [with_jackknife(result) for result in linearized]
    assert jackknifed[0].margin() == pytest.approx(fit(draws[0], "jackknife").margin())
    truth = np.dot(list(AREAS.values()), LEVELS)
    assert_honest(linearized, truth)
    assert_honest(jackknifed, truth)


def campaign(rng, n, mean, spread):
    x, noise = rng.standard_normal((2, n))
    return estimate(mean + 8 * x + spread * noise, covariates=x, population_means=0)


def test_independent_change():
    rng = np.random.default_rng(1)
    changes = [
        difference(campaign(rng, 150, 63, 15), campaign(rng, 100, 60, 9)) for _ in range(REPLICATES)
    ]
    assert_honest(changes, 3)


def test_paired_effect_against_control_sites():
    rng = np.random.default_rng(1)
    effects = [
        difference(campaign(rng, 120, 3, 6), estimate(rng.normal(1, 7, 15)))
        for _ in range(REPLICATES)
    ]
    assert_honest(effects, 2)
