"""The check that the area's rows and the samples describe the same covariates."""

import numpy as np
import pytest
from sklearn.linear_model import LinearRegression

from benchmarks.matching import DESIGNS, MAPS, alarms
from mrvcore import Grid, InputError, estimate
from mrvcore.learning import learn

RNG = np.random.default_rng(0)
CELLS = RNG.uniform(size=(2000, 1)) + RNG.uniform(0, 0.3, (2000, 2))
X, Z = CELLS[:100], RNG.normal(50, 5, 100)


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("name", MAPS)
def test_false_alarms_are_rare(name, design):
    assert alarms(MAPS[name](np.random.default_rng(0)), 40, design, replicates=100) <= 1


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (CELLS.reshape(-1, 4, 2).mean(1), "middle half"),
        (CELLS + np.array([0, 0.4]), "'covariate 2'"),
        (CELLS[CELLS[:, 0] > 0.6], "'covariate 1'"),
        (np.tile(CELLS.mean(0), (500, 1)), "middle half"),
        (np.column_stack([CELLS[:, 0], CELLS[::-1, 1]]), "go together differently"),
        (CELLS[:60], "only 60 rows"),
    ],
)
def test_the_library_warns_of_rows_unlike_the_samples(rows, cause):
    with pytest.warns(UserWarning, match=f"Do not report.*{cause}"):
        estimate(Z, covariates=X, population=rows, model="neighbours", splits=1)


def test_rounding_and_a_weighted_row_for_each_value_match():
    tied = np.maximum(CELLS[:, 0], 0.7)
    levels, counts = np.unique(tied.round(1), return_counts=True)
    for x, rows in (
        (tied[:100].astype("float32"), tied),
        (tied[:100].round(2), tied),
        (tied[:100].round(1), Grid(levels, weights=counts)),
    ):
        assert learn(Z, x, rows, "neighbours", splits=1).mismatch() is None


@pytest.mark.parametrize("scale", [1, 100])
def test_the_mixed_model_needs_only_the_means_to_match(scale):
    means = Grid(scale * CELLS.reshape(-1, 4, 2).mean(0), parts=range(4))
    fit = learn(Z, X, means, "mixed", parts=np.arange(100) % 4, splits=1)
    assert bool(fit.mismatch()) == (scale != 1)


def test_a_model_that_is_no_object_is_named():
    for model, cause in ((LinearRegression, r"LinearRegression\(\)"), (3, "fit and predict")):
        with pytest.raises(InputError, match=cause):
            estimate(Z, covariates=X, population=CELLS, model=model)
