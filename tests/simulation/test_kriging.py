"""Kriging in repeated campaigns: r² 0.3, a range of 60 cells, and samples of 100."""

import json

import gstools
import numpy as np
import pytest

from mrvcore.cli import main
from mrvcore.simulation import make_population, simulate
from mrvcore.simulation.campaigns.blocks import Block
from mrvcore.simulation.campaigns.kriged import AssumedVariogram, KrigingTrial
from mrvcore.simulation.studies.kriging import simulate_kriging

OF_SMOOTH_LAND = AssumedVariogram(nugget=0.1, range=60)
REFERENCE_REPLICATES = 300  # behind the figures of an independent trial, which have their own error


def land(nugget, **options):
    return make_population(900, 0.3, range_delta=60, nugget=nugget, **options)


def kriging_row(population, assumed, replicates, **options):
    trial = KrigingTrial(population, assumed=assumed)
    return simulate_kriging(trial, [100], replicates=replicates, **options)[0]


def within_error(expected, error, replicates):
    """Three Monte Carlo errors of the difference from the independent trial."""
    return pytest.approx(expected, abs=3 * error * np.sqrt(1 + replicates / REFERENCE_REPLICATES))


def test_a_campaign_is_kriged_as_gstools_does_it():
    population = land(0.1, mean_error=0.2)
    block = Block(seed=1, n=30, index=0, size=1)
    cells = np.unique(block.cells(population))
    places, drift = population.grid.places, population.table[:, 1]
    model = gstools.Spherical(dim=2, var=0.9, nugget=0.1, len_scale=60)
    kriging = gstools.krige.ExtDrift(
        model, places[cells].T, population.stock[cells], drift[cells], exact=True
    )
    kriged_map = kriging(places.T, ext_drift=drift + 0.2, return_var=False)
    campaigns = KrigingTrial(population, assumed=OF_SMOOTH_LAND).run(None, block)
    assert campaigns.errors[2, 0] == pytest.approx(kriged_map.mean() - population.mean, abs=1e-6)


@pytest.mark.parametrize(
    ("nugget", "assumed", "replicates", "ratio"),
    [(0.1, OF_SMOOTH_LAND, 1500, 0.435), (0.1, None, 120, 0.435), (0.8, None, 120, 0.67)],
    ids=["smooth, true", "smooth, fitted", "noisy, fitted"],
)
def test_with_the_right_variogram_kriging_holds_and_wins_on_smooth_land(
    nugget, assumed, replicates, ratio
):
    row = kriging_row(land(nugget), assumed, replicates)
    assert row.variance_ratio == within_error(ratio, row.variance_ratio_mcse, replicates)
    assert row.coverage == pytest.approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / replicates))


def test_with_a_borrowed_variogram_only_the_regression_s_interval_holds():
    row = kriging_row(land(0.8), OF_SMOOTH_LAND, 1500)
    regression = simulate(land(0.8), [100], replicates=1500)[1]
    assert row.coverage == within_error(0.81, row.coverage_mcse, 1500)
    assert regression.coverage == pytest.approx(0.95, abs=3 * regression.coverage_mcse)


def test_a_change_under_strata_has_twice_the_variance_of_one_campaign():
    one, change = (
        kriging_row(land(0.1), OF_SMOOTH_LAND, 600, sampling="compact", change=change)
        for change in (False, True)
    )
    assert change.margin == pytest.approx(np.sqrt(2) * one.margin, rel=0.02)
    assert change.coverage == pytest.approx(0.95, abs=3 * change.coverage_mcse)


def test_the_command_adds_kriging_rows_and_changes_no_other(capsys):
    def rows(*words):
        usual = "simulate --n 30,40 --replicates 10 --covariance exponential --json"
        assert main([*usual.split(), *words]) == 0
        return json.loads(capsys.readouterr().out)["rows"]

    without, kriged = rows(), rows("--kriging")
    assert kriged[:6] == without
    assert [(row["estimator"], row["n"]) for row in kriged[6:]] == [
        ("kriging", 30),
        ("kriging", 40),
    ]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--assume-nugget 0.1 --assume-range 60", "with --kriging"),
        ("--kriging --assume-range 60", "go together"),
        ("--kriging --assume-nugget 10 --assume-range 60", "Type 30 % as 0.3"),
        ("--kriging --assume-nugget 0 --assume-range -1", "range"),
        ("--kriging --n 20", "at least 30"),
        ("--kriging --n 5000", "limited to 2,000"),
        ("--kriging --replicates 100000", "Use fewer"),
    ],
)
def test_impossible_kriging_is_refused(words, cause, capsys):
    assert main(["simulate", *words.split()]) == 2
    assert cause in capsys.readouterr().err
