import gstools
import numpy as np
import pytest
from scipy.spatial.distance import cdist

from mrvcore.spatial.covariance import FAMILIES, VariogramModel, length_scales_in_range
from mrvcore.spatial.kriging import BlockKriging

ASPECT = 1.5


@pytest.fixture(scope="module")
def area():
    """Ragged land with oblong cells: the mask, places, map, sampled cells and their values."""
    rng = np.random.default_rng(0)
    land = rng.random((17, 24)) < 0.8
    places = np.argwhere(land)[:, ::-1] * [1, ASPECT]
    drift = rng.normal(0, 2, len(places))
    drift -= drift.mean()
    cells = rng.choice(len(places), 25, replace=False)
    return land, places, drift, cells, 3 * drift[cells] + rng.normal(size=25)


@pytest.mark.parametrize("family", FAMILIES)
def test_the_block_mean_is_the_mean_of_gstools_kriged_map(area, family):
    land, places, drift, cells, values = area
    model = getattr(gstools, FAMILIES[family].gstools_class)(
        dim=2, var=3, nugget=1, len_scale=9 / length_scales_in_range(family)
    )
    kriged = gstools.krige.ExtDrift(model, places[cells].T, values, drift[cells], exact=True)
    kriged_map, _ = kriged(places.T, ext_drift=drift)
    block = BlockKriging.of(VariogramModel(family, 1, 4, 9), land, drift, ASPECT)
    assert block.mean(cells, values).estimate == pytest.approx(kriged_map.mean(), rel=1e-8)


def test_the_kriging_variance_is_that_of_the_error_under_the_model(area):
    land, places, drift, cells, values = area
    block = BlockKriging.of(VariogramModel("spherical", 1, 4, 9), land, drift, ASPECT)
    error_weights = np.full(len(places), -1 / len(places))
    error_weights[cells] += [block.mean(cells, unit).estimate for unit in np.eye(len(cells))]
    model = gstools.Spherical(dim=2, var=3, nugget=1, len_scale=9)
    covariances = model.cov_nugget(cdist(places, places))
    expected = error_weights @ covariances @ error_weights
    assert block.mean(cells, values).variance == pytest.approx(expected, rel=1e-7)


def test_kriging_pure_noise_is_regression_on_the_unsampled_cells(area):
    land, _, drift, cells, values = area
    block = BlockKriging.of(VariogramModel("spherical", 4, 4, 0), land, drift)
    line = np.polyfit(drift[cells], values, 1)
    assert block.mean(cells, values).estimate == pytest.approx(np.polyval(line, drift.mean()))


def test_a_sample_on_one_map_value_is_kriged_with_no_drift(area):
    land, _, drift, cells, values = area
    flat = drift.copy()
    flat[cells] = 1
    block = BlockKriging.of(VariogramModel("spherical", 4, 4, 0), land, flat)
    assert block.mean(cells, values).estimate == pytest.approx(values.mean())
