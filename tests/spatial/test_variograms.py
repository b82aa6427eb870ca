import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import pdist

from mrvcore.spatial.covariance import FAMILIES, VariogramModel
from mrvcore.spatial.diagnostics import fit_spread, neighbour_score
from mrvcore.spatial.empirical import EmpiricalVariogram, LagClasses
from mrvcore.spatial.fitting import fit_best_family, fit_model
from mrvcore.spatial.random_fields import SIDE, random_field


def scattered(count, seed=0):
    return np.random.default_rng(seed).uniform(0, 1000, (count, 2))


def test_each_lag_is_matheron_s_mean_over_its_pairs():
    places = scattered(150)
    values = np.random.default_rng(1).normal(size=150)
    classes = LagClasses.of(places)
    empirical = classes.variogram(values)
    distances = pdist(places)
    halves = pdist(values[:, None], "sqeuclidean") / 2
    near = distances < np.median(distances)
    distances, halves = distances[near], halves[near]
    means = stats.binned_statistic(distances, [distances, halves], bins=classes.edges).statistic
    assert empirical.distances == pytest.approx(means[0])
    assert empirical.semivariances == pytest.approx(means[1])
    assert empirical.pairs.tolist() == np.histogram(distances, classes.edges)[0].tolist()


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("unit", [1e-4, 1e4])
def test_an_exact_curve_gives_back_its_family_and_parameters(family, unit):
    truth = VariogramModel(family, 20 * unit, 100 * unit, 300)
    distances = np.linspace(20, 500, 15)
    exact = EmpiricalVariogram(distances, truth.semivariance(distances), np.full(15, 100))
    model = fit_best_family(exact)
    assert model.family == family
    assert (model.nugget, model.sill, model.range) == pytest.approx(
        (truth.nugget, truth.sill, truth.range), rel=1e-3
    )


def test_sampled_pairs_grow_in_step_with_the_points_and_show_a_short_range():
    rng = np.random.default_rng(0)
    cells = rng.choice(SIDE * SIDE, 6000, replace=False)
    places = np.column_stack(divmod(cells, SIDE)).astype(float)
    values = random_field("exponential", 6, rng)[cells] + rng.normal(0, 0.5, len(cells))
    classes = LagClasses.of(places)
    assert classes.is_sampled
    assert classes.pairs_formed < 500 * len(places)
    fitted = fit_model(classes.variogram(values), "exponential")
    assert fitted.sill == pytest.approx(1.25, rel=0.1)
    assert fitted.range == pytest.approx(6, rel=0.5)


def test_the_neighbour_score_of_noise_is_standard_normal():
    places = scattered(60)
    noise = np.random.default_rng(2).normal(size=(1000, 60))
    scores = [neighbour_score(places, values) for values in noise]
    assert abs(np.mean(scores)) < 4 * stats.sem(scores)
    assert np.std(scores) == pytest.approx(1, abs=0.1)


def test_fewer_points_give_a_rougher_fit():
    model = VariogramModel("spherical", 20, 100, 250)
    few, many = (fit_spread(scattered(count), model) for count in (40, 300))
    assert few.range[0] < many.range[0] < 250 < many.range[1] < few.range[1]
    assert np.ptp(many.nugget_share) < np.ptp(few.nugget_share)
