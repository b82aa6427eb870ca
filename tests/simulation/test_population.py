import numpy as np
import pytest
from scipy import stats

from mrvcore import InputError
from mrvcore.simulation import make_population, resampled_population
from mrvcore.simulation.populations.shapes import SHAPES


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("r2", [0, 0.3, 0.99])
def test_variance_and_r2_are_exact(shape, r2):
    population = make_population(900, r2, shape=shape, covariates=3)
    correlations = np.corrcoef(population.table.T)
    assert population.stock.size == 256 * 256
    assert population.stock.var() == pytest.approx(900)
    assert correlations[0, 1] ** 2 == pytest.approx(r2, abs=1e-12)
    assert correlations[:2, 2:] == pytest.approx(0, abs=1e-12)


def test_the_unmapped_part_is_uncorrelated_with_the_map():
    population = make_population(500, 0.3)
    covariance = np.cov(population.mapped, population.stock - population.mapped, bias=True)
    assert covariance == pytest.approx(np.diag([150, 350]), abs=1e-9)


def test_a_released_seed_gives_the_same_field():
    stock = make_population(900, 0.3, nugget=0.2, seed=7).stock
    assert stock[[0, 30_000, -1]] == pytest.approx([57.724065722, 87.605816797, 81.640509775])


def test_the_covariance_family_sets_how_smooth_the_field_is():
    def roughness(family):
        stock = make_population(1, 0.3, covariance=family).stock
        return np.diff(stock.reshape(256, 256)).var()

    families = ["gaussian", "matern", "spherical", "exponential"]
    assert sorted(families, key=roughness) == families


@pytest.mark.parametrize("skew", [0.5, 1.6, 3.5, 8])
def test_skewed_stocks_are_positive_and_as_skewed_as_asked(skew):
    stock = make_population(2100, 0.3, shape="skew", strength=skew).stock
    assert stats.skew(stock) == pytest.approx(skew, rel=1e-6)
    assert stock.min() > 0


def test_a_pilot_keeps_its_own_moments():
    x, noise = np.random.default_rng(0).normal(size=(2, 30))
    z = 50 + 4 * x + 6 * noise
    population = resampled_population(z, x)
    assert np.unique(population.stock.round(8)) == pytest.approx(np.sort(z))
    assert population.r2 == pytest.approx(np.corrcoef(z, x)[0, 1] ** 2)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"variance": 0}, "variance"),
        ({"r2": 1}, "r²"),
        ({"range_x": 500}, "range"),
        ({"seed": -1}, "seed"),
        ({"covariance": "linear"}, "covariance"),
    ],
)
def test_impossible_populations_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        make_population(**{"variance": 1, "r2": 0.3} | options)
