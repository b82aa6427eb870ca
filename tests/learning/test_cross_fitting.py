import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from sklearn.compose import make_column_transformer
from sklearn.ensemble import ExtraTreesRegressor
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline

from mrvcore import Design, FirstPhase, Grid, InputError, estimate
from mrvcore.learning import LEARNERS
from mrvcore.learning.cross_fitting import draw_folds

RNG = np.random.default_rng(0)
CELLS = RNG.normal(size=(900, 2))
FARMS, STRATA = RNG.integers(6, size=900), np.resize(["a", "b"], 900)
STOCK = 60 + 8 * CELLS[:, 0] ** 2 + 3 * FARMS + 20 * (STRATA == "b") + RNG.normal(0, 3, 900)
X, Z = CELLS[:100], STOCK[:100]
DESIGN = Design.stratified(STRATA[:100], {"a": 1, "b": 1})
GRID = Grid(CELLS, strata=STRATA, parts=FARMS)


def learned(model, population=GRID, **options):
    usual = {"design": DESIGN, "parts": FARMS[:100], "splits": 1}
    return estimate(Z, covariates=X, population=population, model=model, **usual | options)


def test_the_recipe_step_by_step():
    fit = estimate(Z, covariates=X, population=CELLS, model=LinearRegression(), seed=7, splits=2)
    covariates = np.empty((2, 100))
    for covariate, folds in zip(
        covariates, draw_folds(Design.simple(100), 2, np.random.default_rng([7, 0])), strict=True
    ):
        for held in np.arange(5)[:, None] == folds:
            line = LinearRegression().fit(X[~held], Z[~held])
            covariate[held] = line.predict(X[held]) - line.predict(CELLS).mean()
    *each, both = (
        estimate(Z, covariates=c, population_means=0, se_method="jackknife")
        for c in (*covariates, covariates.mean(0))
    )
    assert fit.confidence_interval() == pytest.approx(both.confidence_interval())
    assert fit.split_means == pytest.approx([one.mean for one in each])


@pytest.mark.parametrize("model", LEARNERS)
def test_every_learner_finds_the_pattern_and_maps_its_estimate(model):
    fit, plain = learned(model), estimate(Z, design=DESIGN)
    assert fit.standard_error < plain.standard_error
    assert np.var(STOCK - fit.predict(GRID)) < np.var(STOCK - 20 * (STRATA == "b"))
    assert abs(fit.mean - STOCK.mean()) < 3 * fit.standard_error
    assert fit.predict(GRID).mean() == pytest.approx(fit.mean)
    assert (fit.se_method, fit.df) == ("jackknife", 97)


@pytest.mark.parametrize("model", ["forest", "network", ExtraTreesRegressor(5)])
def test_the_seed_fixes_the_result(model):
    assert learned(model, seed=3).mean == learned(model, seed=3).mean != learned(model).mean


@pytest.mark.parametrize("model", ["auto", "neighbours", "mixed"])
def test_a_points_own_value_never_reaches_its_prediction(model):
    options = {
        "covariates": X,
        "population": GRID,
        "parts": FARMS[:100],
        "model": model,
        "splits": 1,
    }
    first, second = (estimate(z, **options).predictions for z in (Z, np.r_[500, Z[1:]]))
    assert first[0] == second[0]
    assert not np.allclose(first, second)


def test_folds_are_even_in_every_stratum():
    for folds in draw_folds(DESIGN, 3, RNG):
        assert np.bincount(folds + 5 * DESIGN.strata).tolist() == [10] * 10


def test_a_first_phase_adds_the_error_of_the_models_mean():
    grid, scans = (learned("spline", kind(CELLS), design=None) for kind in (Grid, FirstPhase))
    assert scans.mean == grid.mean
    added = grid.predict(CELLS).var() / 900
    assert scans.standard_error**2 - grid.standard_error**2 == pytest.approx(added, rel=0.15)


def test_a_large_grid_is_sampled():
    large = Grid(np.tile(CELLS, (50, 1)), strata=np.tile(STRATA, 50))
    whole, thinned = learned("spline"), learned("spline", large)
    assert (whole.sampled_cells, thinned.sampled_cells) == (None, 20_000)
    assert thinned.mean == pytest.approx(whole.mean, abs=4 * STOCK.std() / 20_000**0.5)


def test_a_pipeline_may_pick_columns_by_name():
    table = pd.DataFrame(CELLS, columns=["ndvi", "height"])
    pipeline = make_pipeline(make_column_transformer(("passthrough", ["ndvi"])), LinearRegression())
    named = estimate(
        Z, covariates=table[:100], population=table[["height", "ndvi"]], model=pipeline
    )
    bare = estimate(Z, covariates=X[:, 0], population=CELLS[:, 0], model=LinearRegression())
    assert named.mean == pytest.approx(bare.mean)


class Constant:
    def __init__(self, value):
        self.value = value

    def fit(self, covariates, values):
        pass

    def predict(self, covariates):
        return np.full(len(covariates), self.value)


def test_a_model_that_learns_nothing_gives_the_plain_mean():
    assert learned(Constant(3)).margin() == estimate(Z, design=DESIGN).margin()


@pytest.mark.parametrize("model", LEARNERS)
def test_constant_values_and_covariates_do_no_harm(model):
    rows = np.c_[CELLS[:, 0] > 0, np.full(900, 0.1)]
    options = {"population": Grid(rows, parts=FARMS), "parts": FARMS[:20], "splits": 1}
    fit = estimate(np.full(20, 7.0), covariates=rows[:20], model=model, **options)
    assert fit.confidence_interval() == pytest.approx((7, 7))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"model": "tree"}, "spline, kernel"),
        ({"model": LinearRegression}, "The model must be"),
        ({"model": Constant(np.nan)}, "one finite number"),
        ({"population": None, "population_means": [0, 0]}, "in every cell"),
        ({"model": "mixed", "parts": None}, "each sample's part"),
        ({"se_method": "residual"}, "must be jackknife"),
        ({"seed": -1}, "The seed"),
        ({"splits": 0}, "number of splits"),
        ({"population": CELLS, "separate_slopes": True}, "Separate slopes"),
    ],
)
def test_bad_input_names_its_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        learned(**{"model": "spline"} | options)


def test_scikit_learn_loads_only_when_used():
    code = "import mrvcore, sys; mrvcore.estimate([1, 2]); sys.exit('sklearn' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
