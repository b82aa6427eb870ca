import numpy as np
import pytest
from scipy import optimize

from mrvcore import InputError, predict_parts
from mrvcore.learning.mixed import mixed


def test_balanced_parts_give_the_analysis_of_variance():
    rng = np.random.default_rng(0)
    z = 50 + rng.normal(0, 6, (8, 1)) + rng.normal(0, 4, (8, 5))
    within = z.var(axis=1, ddof=1).mean()
    between = z.mean(axis=1).var(ddof=1) - within / 5
    model = mixed(np.repeat(np.arange(8.0), 5)[:, None], z.ravel())
    assert (model.noise_variance, model.part_variance) == pytest.approx((within, between), rel=1e-4)
    shrunk = between / (between + within / 5) * (z.mean(axis=1) - z.mean())
    assert model.effects == pytest.approx(shrunk, rel=1e-4)


def test_predictions_are_the_textbook_blup_at_the_reml_variances():
    rng = np.random.default_rng(1)
    farms, x = np.r_[rng.integers(6, size=39), 6], rng.normal(size=40)
    z = 50 + 4 * x + rng.normal(0, 6, 7)[farms] + rng.normal(0, 4, 40)
    line, same = np.c_[np.ones(40), x], farms[:, None] == farms

    def deviance(logs):
        inverse = np.linalg.inv(np.exp(logs[0]) * same + np.exp(logs[1]) * np.eye(40))
        information = line.T @ inverse @ line
        e = z - line @ np.linalg.solve(information, line.T @ inverse @ z)
        return np.linalg.slogdet(information)[1] - np.linalg.slogdet(inverse)[1] + e @ inverse @ e

    between, within = np.exp(optimize.minimize(deviance, [3, 3]).x)
    means = dict.fromkeys(range(8), 0.3)
    predictions = predict_parts(z, farms, covariates=x, population_means=means)

    def blup(farm, ratio):
        """The prediction, its error variance, and the ratio's restricted likelihood."""
        inverse, shared = np.linalg.inv(ratio * same + np.eye(40)), ratio * (farms == farm)
        covariance = np.linalg.inv(line.T @ inverse @ line)
        slopes, gap = covariance @ line.T @ inverse @ z, [1, 0.3] - shared @ inverse @ line
        noise = (z - line @ slopes) @ inverse @ z / 38
        variance = noise * (ratio - shared @ inverse @ shared + gap @ covariance @ gap)
        likelihood = np.sqrt(np.linalg.det(inverse) * np.linalg.det(covariance) / noise**38)
        return gap @ slopes + shared @ inverse @ z, variance, likelihood

    shares = np.linspace(0.001, 0.999, 500)
    for farm in (0, 6, 7):  # with several samples, one and none
        result, mean = predictions[str(farm)], blup(farm, between / within)[0]
        others, variances, odds = np.array([blup(farm, s / (1 - s)) for s in shares]).T
        variance = np.average(variances + (others - mean) ** 2, weights=odds)
        assert (result.mean, result.standard_error**2) == pytest.approx((mean, variance), rel=1e-3)
        assert result.se_method == "model-based"


@pytest.mark.parametrize("farms", ["aaabbb", "abcdef"])
def test_too_little_to_tell_parts_from_noise_is_refused(farms):
    with pytest.raises(InputError, match="3 parts or more"):
        predict_parts([1, 2, 4, 8, 9, 7], list(farms))
