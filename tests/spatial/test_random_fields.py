import gstools
import numpy as np
import pytest
from scipy import stats

from mrvcore.spatial.covariance import FAMILIES, correlation
from mrvcore.spatial.random_fields import SIDE, embedding_eigenvalues, random_field

# GSTools' models at a practical range of 1. Each length scale is worked out by hand; 3.9985 is
# where h·K₁(h) = 0.05.
AT_RANGE_ONE = {
    "spherical": (gstools.Spherical, 1),
    "exponential": (gstools.Exponential, 1 / np.log(20)),
    "gaussian": (gstools.Gaussian, np.sqrt(np.pi / 4 / np.log(20))),
    "matern": (gstools.Matern, 1 / 3.998522),
}


def gstools_model(family, practical_range):
    model_class, length_scale = AT_RANGE_ONE[family]
    return model_class(dim=2, len_scale=length_scale * practical_range)


@pytest.mark.parametrize("family", FAMILIES)
def test_the_range_is_the_practical_one(family):
    at_range = correlation(family, np.array([70.0]), 70)
    assert at_range == pytest.approx(0 if family == "spherical" else 0.05, abs=1e-9)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("practical_range", [1, 33.3, 128])
def test_the_embedding_holds_the_covariance_at_every_lag(family, practical_range):
    eigenvalues = embedding_eigenvalues(family, practical_range).clip(0)
    realised = np.fft.irfft2(eigenvalues)[:SIDE, :SIDE]
    distances = np.hypot(*np.indices((SIDE, SIDE)))
    expected = gstools_model(family, practical_range).covariance(distances)
    if family == "spherical":  # its torus is only padded by the longest range
        realised, expected = realised[:193, :193], expected[:193, :193]
    assert np.abs(realised - expected).max() < 1e-5


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("practical_range", [5, 60])
def test_gstools_estimates_the_family_s_variogram_down_to_one_cell(family, practical_range):
    rng = np.random.default_rng(0)
    lags = np.array([1, 2, 5, 15, 40, 100])
    fields = [random_field(family, practical_range, rng).reshape(SIDE, SIDE) for _ in range(30)]
    expected = gstools_model(family, practical_range).variogram(lags)
    along_x = [gstools.vario_estimate_axis(field[:, ::16], "x")[lags] for field in fields]
    along_y = [gstools.vario_estimate_axis(field[::16], "y")[lags] for field in fields]
    for estimates in (along_x, along_y):
        assert np.all(np.abs(np.mean(estimates, axis=0) - expected) < 4 * stats.sem(estimates))


def test_a_spherical_correlation_keeps_every_bit_that_released_seeds_rest_on():
    distances = np.hypot(*np.indices((193, 193)))
    for practical_range in (1, 2.5, 15, 33.3, 40, 128):
        h = np.minimum(distances / practical_range, 1)
        expected = 1 - 1.5 * h + 0.5 * h**3
        assert np.array_equal(correlation("spherical", distances, practical_range), expected)
