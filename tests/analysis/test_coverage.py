"""Stratified and change intervals hold the truth as often as they say, within Monte Carlo error."""

import numpy as np
import pytest

from mrvcore import Design, difference, estimate

REPLICATES = 2000
AREAS, COUNTS = {"a": 0.6, "b": 0.3, "c": 0.1}, [80, 80, 80]
MAP_MEANS, SLOPES, LEVELS = {"a": 0.0, "b": 1.0, "c": 3.0}, [5, 8, 2], [50, 70, 120]


def assert_honest(draw, truth):
    rng = np.random.default_rng(1)
    found = [draw(rng) for _ in range(REPLICATES)]
    errors = np.array([own.mean - truth for own in found])
    coverage = np.mean(np.abs(errors) <= [own.margin() for own in found])
    assert coverage == pytest.approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / REPLICATES))
    assert abs(errors.mean()) < 3 * errors.std() / np.sqrt(REPLICATES)


@pytest.mark.parametrize("separate", [False, True])
@pytest.mark.parametrize("se_method", ["linearized", "jackknife"])
def test_stratified(separate, se_method):
    design = Design.stratified(np.repeat(list(AREAS), COUNTS), AREAS)
    centre, slope, level = (np.repeat(v, COUNTS) for v in ([*MAP_MEANS.values()], SLOPES, LEVELS))
    options = {"design": design, "separate_slopes": separate, "se_method": se_method}

    def draw(rng):
        x, noise = rng.standard_normal((2, sum(COUNTS)))
        z = level + slope * x + level / 10 * noise
        return estimate(z, covariates=centre + x, population_means=MAP_MEANS, **options)

    assert_honest(draw, np.dot([*AREAS.values()], LEVELS))


def campaign(rng, n, mean, spread):
    x, noise = rng.standard_normal((2, n))
    return estimate(mean + 8 * x + spread * noise, covariates=x, population_means=0)


def test_independent_change():
    assert_honest(lambda rng: difference(campaign(rng, 150, 63, 15), campaign(rng, 100, 60, 9)), 3)


def test_paired_effect_against_control_sites():
    def draw(rng):
        return difference(campaign(rng, 120, 3, 6), estimate(rng.normal(1, 7, 15)))

    assert_honest(draw, 2)
