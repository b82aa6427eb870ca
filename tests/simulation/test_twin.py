"""Every loop of the engine against its plain NumPy twin, on the same draws."""

import numpy as np
import pytest

from mrvcore.simulation import Population, make_population
from mrvcore.simulation.engine import entry, twin
from mrvcore.simulation.engine.layout import CUBES, JACKKNIFE_VARIANCE, SQUARES

MEAN_ERROR = 0.1
REPLICATES = 11  # no whole number of groups of lanes


def table_with(covariates):
    return make_population(900, 0.3, shape="skew", covariates=covariates).table


def bits():
    return np.random.SFC64(5)


def by_twin(samples, *design):
    return np.stack([twin.estimate_sample(rows, MEAN_ERROR, *design) for rows in samples], axis=-1)


def skewness(figures):
    """The jackknife's terms may be at any scale, and this ratio does not depend on it."""
    return figures[:, CUBES] / figures[:, SQUARES] ** 1.5


def assert_same(figures, expected, *, jackknife):
    last = SQUARES if jackknife else JACKKNIFE_VARIANCE
    np.testing.assert_allclose(figures[:, :last], expected[:, :last], rtol=1e-7, atol=1e-12)
    if jackknife:
        np.testing.assert_allclose(skewness(figures), skewness(expected), atol=1e-7)


@pytest.mark.parametrize("jackknife", [False, True])
@pytest.mark.parametrize(("covariates", "n"), [(1, 5), (1, 37), (4, 12)])
def test_simple_samples(covariates, n, jackknife):
    table = table_with(covariates)
    draws = entry.draw_simple(bits(), len(table), n, REPLICATES)
    figures = entry.estimate_simple(table, MEAN_ERROR, draws, jackknife=jackknife)
    assert_same(figures, by_twin(table[draws]), jackknife=jackknife)


@pytest.mark.parametrize("n", [40, 43])
def test_large_samples(n):
    table = table_with(1)
    draws = entry.draw_simple(bits(), len(table), n, REPLICATES)
    aligned = Population(table, mean=0, variance=1, mean_error=MEAN_ERROR).aligned
    figures = entry.estimate_large(aligned, MEAN_ERROR, bits(), n, REPLICATES)
    assert_same(figures, by_twin(table[draws]), jackknife=False)


@pytest.mark.parametrize("jackknife", [False, True])
@pytest.mark.parametrize("covariates", [1, 3])
def test_stratified_samples(covariates, jackknife):
    table = table_with(covariates)
    sizes = np.array([536, 40_000, 25_000])
    counts = np.array([2, 7, 12])
    figures = entry.estimate_stratified(
        entry.padded(table), MEAN_ERROR, bits(), sizes, counts, REPLICATES, jackknife=jackknife
    )
    rows = entry.draw_stratified(bits(), sizes, counts, REPLICATES)
    expected = by_twin(table[rows], np.repeat([0, 1, 2], counts), sizes / sizes.sum())
    assert_same(figures, expected, jackknife=jackknife)
