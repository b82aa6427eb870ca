"""What the pages run, against theory and against `simulate`."""

import gc
import weakref

import numpy as np
import pytest

from mrvcore.errors import InputError
from mrvcore.simulation import make_population, resampled_population, simulate
from mrvcore.simulation.campaigns.strata import simulated_design
from mrvcore.simulation.experiments import learners
from mrvcore.simulation.experiments.lands import RunOptions, SyntheticLand, UploadedLand
from mrvcore.simulation.experiments.lessons import Estimates, lesson_population, revisit
from mrvcore.simulation.studies.learner_comparison import LearnerComparison
from mrvcore.simulation.studies.teaching import remeasured

FEW = RunOptions(replicates=500)


@pytest.mark.parametrize("shape", ["gaussian", "skew"])
def test_a_rescaled_run_equals_one_at_that_variance(shape):
    rescaled = SyntheticLand(variance=900, r2=0.4, shape=shape).simulate((20,), FEW)
    direct = simulate(make_population(900, 0.4, shape=shape), [20], replicates=500)
    for row, expected in zip(rescaled, direct, strict=True):
        for measure in ("bias", "mc_variance", "margin", "coverage"):
            assert getattr(row, measure) == pytest.approx(getattr(expected, measure))


def test_a_page_is_refused_a_run_that_would_hold_others_up():
    with pytest.raises(InputError, match="beyond the limit"):
        SyntheticLand(variance=1, r2=0.3).simulate((90_000,), RunOptions(replicates=100_000))


def test_results_on_an_upload_are_kept_with_it_and_freed_with_it():
    stock, mapped = np.random.default_rng(1).normal(50, 10, (2, 200))
    land = UploadedLand(resampled_population(stock, mapped))
    assert land.simulate((20,), FEW) is land.simulate((20,), FEW)
    land.try_design(20, simulated_design("map-strata", 2, 20), 500, 1)
    population = weakref.ref(land.population)
    del land
    gc.collect()
    assert population() is None


@pytest.mark.parametrize("sampling", ["simple", "map-strata", "compact"])
def test_the_planning_formula_is_near_the_simulation(sampling):
    land = SyntheticLand(variance=900, r2=0.4, range_delta=128, nugget=0.1)
    result = land.try_design(120, simulated_design(sampling, 10, 120), 10_000, 1)
    for estimator, row in result.by_estimator.items():
        planned = result.planned_variance(estimator)
        assert row.design_effect == pytest.approx(planned, abs=4 * row.design_effect_mcse)


def test_revisiting_leaves_one_less_the_correlation_of_the_variance():
    again = remeasured(make_population(225, 0.6), 40, correlation=0.7, gain=2, replicates=20_000)
    assert again.new_points.var() == pytest.approx(2 * 225 / 40, rel=0.04)
    assert again.same_points.var() == pytest.approx(0.3 * 2 * 225 / 40, rel=0.04)


def test_a_revisit_is_centred_on_the_true_gain():
    gains = revisit(lesson_population(0.6), 40, 0.7).same_points
    assert gains.values.mean() == pytest.approx(2, abs=4 * gains.mean_mcse)


def test_a_typical_miss_counts_the_bias_and_the_spread_does_not():
    estimates = Estimates(10, np.array([-1.0, 7.0]), margins=np.array([2.0, 6.0]))
    assert (estimates.spread, estimates.typical_miss, estimates.misses) == (4, 5, 1)


def test_an_abandoned_request_shows_nothing_and_its_pieces_are_not_run_again(monkeypatch):
    monkeypatch.setitem(learners.ON_REQUEST, "kernel", learners.Pace(piece=2, request=6))
    comparison = LearnerComparison("curve", 22, 1)
    starts = []

    def run_here(work, model, start, stop):
        starts.append(start)
        return work(model, start, stop)

    abandoned = learners.run_request(comparison, "kernel", run_here)
    assert [next(abandoned), next(abandoned)] == [0, 1 / 3]
    assert "kernel" in learners.not_yet_run(comparison)
    list(learners.run_request(comparison, "kernel", run_here))
    assert starts == [0, 2, 4]
    assert learners.results_so_far(comparison)["kernel"].crossed.replicates == 6
