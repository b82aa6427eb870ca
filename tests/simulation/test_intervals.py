"""The skew-aware interval and changes in the engine, against the library and known figures."""

import numpy as np
import pytest

from mrvcore import InputError, difference, estimate
from mrvcore.simulation import make_population, simulate
from mrvcore.simulation.campaigns.blocks import Block
from mrvcore.simulation.campaigns.learned import LearnerTrial
from mrvcore.simulation.campaigns.results import Changes
from mrvcore.simulation.campaigns.strata import simulated_design, stratify


@pytest.mark.parametrize("sampling", ["simple", "map-strata"])
@pytest.mark.parametrize("covariates", [1, 3])
def test_the_engine_gives_the_librarys_intervals(sampling, covariates):
    population = make_population(900, 0.3, shape="skew", covariates=covariates)
    trial = LearnerTrial(population, stratify(population, simulated_design(sampling, 3, 23)))
    block = Block(3, 23, 0, 10)

    def fits(side, r):
        cells, design = side.cells(population, trial.strata)[r], trial.weighed(23)
        z, rows = population.stock[cells] - population.mean, population.table[cells]
        model = {"population_means": [0] * covariates, "design": design, "se_method": "linearized"}
        maps = (rows[:, [first, *range(3, covariates + 2)]] for first in (1, 2))
        return [estimate(z, design=design), *(estimate(z, covariates=x, **model) for x in maps)]

    after, before = (side.run(population, trial.strata) for side in (block, block.earlier))
    for r in range(block.size):
        later = fits(block, r)
        changes = list(map(difference, later, fits(block.earlier, r)))
        for campaigns, expected in ((after, later), (Changes(after, before), changes)):
            for formula, interval in (("skew-aware", "skew-aware"), ("linearized", "t")):
                below, above = campaigns.reach(formula, 0.9)
                ends = np.c_[(campaigns.errors - below)[:, r], (campaigns.errors + above)[:, r]]
                exact = [fit.confidence_interval(0.9, interval=interval) for fit in expected]
                assert ends == pytest.approx(np.array(exact), abs=1e-4)


@pytest.mark.parametrize("shape", ["gaussian", "skew", "curve", "noise-growth"])
def test_the_skew_aware_interval_covers_at_forty(shape):
    population = make_population(900, 0.3, shape=shape)
    row = simulate(population, [40], replicates=40_000, interval="skew-aware")[1]
    assert (row.estimator, row.se_method, row.interval) == ("SRE-corr", "jackknife", "skew-aware")
    assert 0.94 - 2 * row.coverage_mcse < row.coverage < 0.965


def test_skew_largely_cancels_in_a_change():
    population = make_population(900, 0.3, shape="skew")
    stock, change = (simulate(population, [40], change=flag)[1] for flag in (False, True))
    assert stock.coverage < 0.92 < 0.93 < change.coverage
    assert change.missed_above == pytest.approx(change.missed_below, abs=0.01)
    assert change.design_effect == pytest.approx(stock.design_effect, rel=0.08)


def test_another_standard_error_is_refused():
    with pytest.raises(InputError, match="takes the jackknife"):
        simulate(make_population(900, 0.3), [40], interval="skew-aware", se_method="residual")
