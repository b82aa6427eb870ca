"""The simulation pages' verdicts, over the ranges of their controls, without Streamlit."""

import re
import subprocess
import sys
from dataclasses import replace
from itertools import product

import pytest
from scipy import stats

from mrvcore.explain.simulation import designs, explore, fields, learners, lessons, stress
from mrvcore.explain.simulation.interval_faults import FAULTS
from mrvcore.simulation.experiments import explore as exploring
from mrvcore.simulation.experiments.designs import DesignInputs, compare_on
from mrvcore.simulation.experiments.fields import compare_standard_errors
from mrvcore.simulation.experiments.lands import SyntheticLand
from mrvcore.simulation.experiments.learners import results_so_far
from mrvcore.simulation.experiments.lessons import (
    MapDamage,
    lesson_population,
    long_run,
    plain_means,
    use_damaged_map,
)
from mrvcore.simulation.experiments.stress import StressInputs, stress_test
from mrvcore.simulation.studies.learner_comparison import LANDS, LearnerComparison
from mrvcore.simulation.studies.teaching import one_campaign
from tests.sentence_support import NONSENSE, numbers

# The pages' defaults.
EXPLORE = exploring.ExploreInputs(
    variance=500,
    n=100,
    r2=0.3,
    range_x=SyntheticLand.range_x,
    range_delta=SyntheticLand.range_delta,
    seed=1,
    replicates=10_000,
    se_method="g-weight",
    confidence=0.95,
    quantile="t",
)
STRESS = StressInputs(
    at_n=40,
    judge="stock",
    interval="t",
    se_method="g-weight",
    confidence=0.95,
    tolerance=0.015,
    replicates=10_000,
    seed=1,
)
SKEWED = {"shape": "skew", "strength": 3.5}


def land(**traits):
    return SyntheticLand(**{"variance": 500, "r2": 0.3} | traits)


def compared(n=100, replicates=10_000, **traits):
    inputs = DesignInputs(n=n, map_strata=5, per_patch=3, replicates=replicates, seed=1)
    return compare_on(land(**traits), inputs)


def stressed(traits, **inputs):
    return stress_test(land(**traits), replace(STRESS, **inputs))


def test_the_verdicts_need_no_streamlit():
    code = (
        "import sys\n"
        "from mrvcore.explain.simulation import designs, explore, learners, lessons, stress\n"
        "sys.exit('streamlit' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


# Explore


@pytest.mark.parametrize(("n", "r2"), list(product([4, 20, 45, 640], [0, 0.03, 0.6, 0.99])))
@pytest.mark.parametrize("variance", [25, 2500])
def test_explore_never_advises_too_few_samples_or_more_than_before(variance, n, r2):
    exploration = exploring.explore(
        replace(EXPLORE, variance=variance, n=n, r2=r2, replicates=1000)
    )
    said = explore.sentence(exploration)
    assert not NONSENSE.search(said), said
    advised = re.search(r"With the map, (\d+) samples", said)
    assert advised is None or 40 <= int(advised[1]) < n
    saved = explore.key_figures(exploration)[2].value
    assert advised is None or int(saved) == n - int(advised[1])


@pytest.mark.parametrize(
    ("inputs", "effect", "trustworthy"),
    [({}, "narrows", "Yes"), ({"n": 4, "r2": 0}, "widens", "No")],
)
def test_explore_says_whether_the_map_helps(inputs, effect, trustworthy):
    exploration = exploring.explore(replace(EXPLORE, **inputs))
    assert effect in explore.sentence(exploration)
    assert explore.key_figures(exploration)[3].value == trustworthy


# Designs


@pytest.mark.parametrize(("n", "r2"), list(product([10, 40, 640], [0, 0.3, 0.99])))
def test_designs_advises_regression_only_with_enough_samples(n, r2):
    said = designs.advice(compared(n, replicates=1000, r2=r2))
    assert not NONSENSE.search(said), said
    assert n >= 40 or "with regression" not in said
    advised = re.search(r"(\d+) samples then", said)
    assert advised is None or int(advised[1]) == n


@pytest.mark.parametrize(
    ("case", "advice", "strata_to_draw"),
    [
        ({}, "Take 5 strata cut from the map", 5),
        ({"range_delta": 100}, "Take 33 compact patches, with regression", 33),
        ({"shape": "hot-spots"}, "Take a stratum for the hot spots", None),
        ({"r2": 0, "nugget": 1}, "no design beats a simple random sample", None),
        ({"n": 4, "r2": 0}, "no design beats a simple random sample", None),
        ({"n": 15, "r2": 0.99}, "advised only from 40", 5),
    ],
)
def test_the_advice_follows_the_land(case, advice, strata_to_draw):
    results = compared(**case)
    assert advice in designs.advice(results)
    assert getattr(designs.design_to_draw(results), "strata", None) == strata_to_draw


# Fields, then points


def test_ten_points_in_a_field_are_worth_what_the_simulation_finds():
    comparison = compare_standard_errors(land(), 100, 10, 0.3)
    n, count, worth, _, wrong, right = numbers(fields.finding(comparison))
    assert (n, count, worth) == (100, 10, 27)
    row = comparison.by_fields
    assert row.design_effect == pytest.approx(3.7, abs=4 * row.design_effect_mcse)
    assert right == pytest.approx(95, abs=2)
    # The wrong standard error is too small by the root of the design effect.
    assert wrong == pytest.approx(100 * (2 * stats.norm.cdf(1.96 / 3.7**0.5) - 1), abs=4)
    too_narrow, honest = comparison.intervals(seed=1)
    assert too_narrow.errors.tolist() == honest.errors.tolist()
    assert too_narrow.misses > 15 > honest.misses


@pytest.mark.parametrize(("points", "share"), [(1, 0.5), (10, 0)])
def test_points_that_share_nothing_are_independent(points, share):
    comparison = compare_standard_errors(land(), 100, points, share)
    assert "both standard errors are right" in fields.finding(comparison)
    row = comparison.as_independent
    assert row.coverage == pytest.approx(0.95, abs=4 * row.coverage_mcse)


# Stress test


@pytest.mark.parametrize(
    ("traits", "inputs", "case"),
    [
        ({}, {}, "With bell-shaped stocks, take"),
        ({"shape": "hot-spots", "strength": 0.005}, {"at_n": 5}, "With rare hot spots, "),
        (SKEWED | {"mean_error": 0.2}, {}, "no honest interval. Without the map, it takes 80 to"),
        (SKEWED | {"covariates": 20}, {"at_n": 5}, "At 30, the fewest that this model is tried at"),
    ],
)
def test_stress_names_its_case_and_offers_no_false_cure(traits, inputs, case):
    said = stress.sentence(stressed(traits, **inputs))
    assert case in said
    assert "skew-aware" not in said


@pytest.mark.parametrize(("skew", "effect"), [(3.5, "lifts that"), (8, "does not mend that")])
def test_stress_says_whether_the_skew_aware_interval_cures_skew(skew, effect):
    assert effect in stress.sentence(stressed(SKEWED | {"strength": skew}))


def test_skew_is_no_fault_of_a_change():
    assert stress.faults(stressed(SKEWED)) == [FAULTS["Skewed stocks"]]
    assert stress.faults(stressed(SKEWED, judge="change")) == []


# Cleverer models


def with_learners(name, n=80):
    comparison = LearnerComparison(name, n, 1)
    return comparison, results_so_far(comparison)


@pytest.mark.parametrize("name", LANDS)
def test_a_cleverer_model_pays_only_on_a_curve(name):
    answer = "Yes." if name == "curve" else "No."
    assert learners.payoff(*with_learners(name)).startswith(answer)


def test_a_narrow_interval_gets_no_plain_yes():
    said = learners.payoff(*with_learners("curve", 20))
    assert said.startswith("In precision, but not in honesty.")


def test_no_precision_is_lost_on_a_curve():
    _, results = with_learners("curve")
    rows = {model: result.crossed for model, result in results.items()}
    assert learners.lost_precision_note(rows) is None


# Lessons


@pytest.mark.parametrize("r2", [0.05, 0.6, 0.95])
def test_the_correction_agrees_with_the_figures_that_it_shows(r2):
    field = lesson_population(r2)
    for n, seed in product([5, 40, 640], range(1, 60)):
        drawn = one_campaign(field, n, seed)
        said = lessons.correction(
            map_at_points=drawn.mapped.mean() - 10,
            map_mean=field.mean - 10,
            plain=drawn.plain.mean,
            corrected=drawn.regression.mean,
            truth=field.mean,
        )
        assert not NONSENSE.search(said), said
        if "moves" in said:
            *_, before, after, truth = numbers(said)
            assert said.endswith(": closer.") == (abs(after - truth) < abs(before - truth) - 1e-9)


@pytest.mark.parametrize(("mixes_maps", "expected"), [(False, 80), (True, 80 - 15)])
def test_a_wrong_map_does_no_harm_and_a_mean_from_another_map_does(mixes_maps, expected):
    damage = MapDamage(bias=15, scale=1, spoiled=0, mixes_maps=mixes_maps)
    said = lessons.wrong_map(use_damaged_map(lesson_population(0.6), damage))
    mean, error, *_ = numbers(said.partition("regression averages")[2])
    assert mean == pytest.approx(expected, abs=4 * error + 0.01)


def test_earlier_draws_stay_and_their_spread_nears_the_standard_error():
    field = lesson_population(0.6)
    few = plain_means(field, 40, range(1, 4))
    many = plain_means(field, 40, range(1, 801))
    assert few.values.tolist() == many.values[:3].tolist()
    assert "In your" not in lessons.one_campaign(40, few)
    *_, standard_error, count, seen = numbers(lessons.one_campaign(40, many))
    assert (standard_error, count) == (2.4, 800)
    assert seen == pytest.approx(2.4, abs=0.25)  # four Monte Carlo errors


@pytest.mark.parametrize(("n", "verdict"), [(40, "is luck"), (5, "too narrow")])
def test_the_long_run_tells_luck_from_a_narrow_interval(n, verdict):
    assert verdict in lessons.long_run(*long_run(0.6, n))
