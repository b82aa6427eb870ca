import numpy as np
import pytest

from mrvcore import InputError
from mrvcore.simulation import make_population, resampled_population, simulate
from mrvcore.simulation.campaigns.blocks import Block
from mrvcore.simulation.campaigns.learned import LearnerTrial
from mrvcore.simulation.campaigns.quick_learners import QUICK

CURVED = make_population(900, 0.3, shape="curve")


def rows_of(population, n, model, replicates, **options):
    rows = simulate(population, [n], model=model, replicates=replicates, **options)
    return {row.estimator: row for row in rows}


@pytest.mark.parametrize("model", QUICK)
def test_quick_learners_agree_with_scikit_learn(model):
    population = make_population(900, 0.3, shape="curve", strength=0.2, mean_error=0.1)
    trial, block = LearnerTrial(population, splits=2), Block(3, 43, 0, 6)
    quick = trial.run(model, block)
    slow = trial.one_by_one(model, block.cells(population), trial.folds(block))
    assert quick.errors == pytest.approx(slow.errors, abs=1e-5)
    assert np.array(quick.reach("skew-aware", 0.95)) == pytest.approx(
        np.array(slow.reach("skew-aware", 0.95)), abs=1e-5
    )
    assert quick.errors[0] == pytest.approx(block.run(population).errors[0])


def test_the_binned_area_gives_a_models_mean_over_every_cell():
    trial = LearnerTrial(CURVED)
    training = trial.training("spline", Block(1, 160, 0, 1).cells(CURVED)[0], trial.weighed(160))
    _, (mean,) = training.on_all_samples
    everywhere = training.predict(CURVED.table[:, 1:2], np.zeros(len(CURVED.table), int), None)
    assert everywhere.mean() == pytest.approx(mean, abs=1e-4)


def test_cross_fitting_mends_the_interval_of_nearest_neighbours():
    rows = rows_of(make_population(900, 0), 80, "neighbours", 4000)
    assert rows["naive"].coverage < 0.9
    assert rows["learned"].coverage == pytest.approx(0.95, abs=4 * rows["learned"].coverage_mcse)
    assert rows["learned"].variance_ratio < 1.1


def test_auto_follows_a_curve_and_keeps_a_line():
    assert rows_of(CURVED, 160, "auto", 1000)["learned"].variance_ratio < 0.2
    straight = rows_of(make_population(900, 0.3), 160, "auto", 1000)
    assert straight["learned"].mc_variance < 1.1 * straight["SRE-corr"].mc_variance


@pytest.mark.parametrize(
    ("model", "covariates", "options"),
    [
        ("mixed", 1, {"sampling": "map-strata"}),
        ("spline", 2, {"change": True}),
        ("forest", 1, {"sampling": "compact", "strata": 4, "interval": "skew-aware"}),
    ],
)
def test_learners_run_under_any_design(model, covariates, options):
    population = make_population(900, 0.6, covariates=covariates)
    rows = rows_of(population, 60, model, 4, **options)
    assert list(rows) == ["HTE", "SRE-corr", "SRE-uncorr", "learned", "naive"]
    assert 0.7 < rows["learned"].margin / rows["SRE-corr"].margin < 1.5


@pytest.mark.parametrize(
    ("n", "model", "replicates", "cause"),
    [
        (10, "spline", 9, "takes 20 to"),
        (40, "forest", 10**6, "limited to"),
        (40, "mixed", 9, "farms"),
    ],
)
def test_refusals(n, model, replicates, cause):
    with pytest.raises(InputError, match=cause):
        rows_of(resampled_population(np.arange(20) ** 2, np.arange(20)), n, model, replicates)


def test_networks_on_two_threads_let_no_warning_through(recwarn):
    simulate(CURVED, [40, 41], model="network", replicates=3, threads=2)
    assert not [warning for warning in recwarn if "converge" in str(warning.message)]
