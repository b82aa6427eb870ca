import tracemalloc
from dataclasses import asdict

import numpy as np
import pytest
from scipy import stats

from mrvcore import InputError, estimate
from mrvcore.estimation.standard_errors import SE_METHODS
from mrvcore.simulation import make_population, simulate
from mrvcore.simulation.campaigns.blocks import Block
from mrvcore.simulation.campaigns.running import run_campaigns
from mrvcore.simulation.engine.random_words import fill_random

POPULATION = make_population(900, 0.3)


@pytest.mark.parametrize(("covariates", "n"), [(1, 4), (1, 57), (4, 7), (10, 40)])
def test_fast_path_agrees_with_the_public_estimator(covariates, n):
    population = make_population(900, 0.3, shape="skew", covariates=covariates, mean_error=0.1)
    block = Block(seed=3, n=n, index=0, size=25)
    campaigns = block.run(population)
    shared = list(range(3, covariates + 2))
    for r, cells in enumerate(block.cells(population)):
        z, rows = population.stock[cells], population.table[cells]
        for method in SE_METHODS:
            fits = [estimate(z)] + [
                estimate(
                    z,
                    covariates=rows[:, [own, *shared]],
                    population_means=[mean] + [0] * len(shared),
                    se_method=method,
                )
                for own, mean in ((1, 0.1), (2, 0))
            ]
            errors = [fit.mean - population.mean for fit in fits]
            assert campaigns.errors[:, r] == pytest.approx(errors, rel=1e-7, abs=1e-9)
            assert campaigns.standard_errors(method)[:, r] == pytest.approx(
                [fit.standard_error for fit in fits], rel=1e-6
            )
            assert campaigns.df == [fit.df for fit in fits]


@pytest.mark.parametrize("n", [40, 47, 200, 203, 1287])
def test_one_pass_over_a_large_sample_agrees_with_two(n):
    population = make_population(900, 0.99, shape="skew", mean_error=0.3)
    one, two = (Block(3, n, 0, 200).run(population, jackknife=both) for both in (False, True))
    assert one.errors == pytest.approx(two.errors, abs=1e-10)
    assert one.variances[:2] == pytest.approx(two.variances[:2], rel=1e-9)


def test_summaries_equal_those_of_the_single_campaigns():
    campaigns = run_campaigns(POPULATION, 12, 25_000, seed=5)
    plain, errors = campaigns.errors[:2]
    margins = stats.t.ppf(0.975, 10) * campaigns.standard_errors("g-weight")[1]
    row = simulate(POPULATION, [12], replicates=25_000, seed=5)[1]
    assert (row.bias, row.bias_mcse) == pytest.approx((errors.mean(), stats.sem(errors)))
    assert row.p_value == pytest.approx(stats.ttest_1samp(errors, 0).pvalue)
    assert row.coverage == pytest.approx(np.mean(np.abs(errors) <= margins))
    assert row.missed_above == pytest.approx(np.mean(errors > margins))
    assert row.variance_ratio == pytest.approx(errors.var() / plain.var())


def test_monte_carlo_errors_match_the_spread_between_seeds():
    rows = [simulate(POPULATION, [40], replicates=1000, seed=seed)[1] for seed in range(300)]
    for measure in ("bias", "coverage", "variance_ratio"):
        spread = np.std([getattr(row, measure) for row in rows], ddof=1)
        stated = np.mean([getattr(row, f"{measure}_mcse") for row in rows])
        assert spread / stated == pytest.approx(1, abs=4 / np.sqrt(2 * len(rows)))


def test_same_numbers_on_any_number_of_threads():
    one, *others = (
        simulate(POPULATION, [5, 640], replicates=21_000, threads=threads) for threads in (1, 2, 7)
    )
    assert others == [one, one]


def test_variance_only_rescales():
    rescaled = [row.at_variance(100) for row in simulate(POPULATION, [10])]
    for got, expected in zip(rescaled, simulate(make_population(100, 0.3), [10]), strict=True):
        assert asdict(got) == pytest.approx(asdict(expected))


def test_memory_does_not_grow_with_replicates():
    def peak(replicates):
        tracemalloc.start()
        simulate(POPULATION, [10], replicates=replicates, threads=1)
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    peak(10)
    assert peak(2_000_000) < 1.2 * peak(100_000)


@pytest.mark.parametrize(
    ("sizes", "options", "cause"),
    [
        ([3], {}, "n must be"),
        ([10**7], {}, "100,000"),
        ([10], {"replicates": 10**9}, "replicates"),
        ([100_000], {"replicates": 10**7}, "beyond the limit"),
        ([10], {"confidence": 95}, "0.95"),
    ],
)
def test_refusals(sizes, options, cause):
    with pytest.raises(InputError, match=cause):
        simulate(POPULATION, sizes, **options)


def test_the_compiled_generator_is_numpys():
    bits, words = np.random.SFC64(7), np.empty(1000, dtype=np.uint64)
    fill_random(bits.state["state"]["state"], words)
    assert np.array_equal(words, bits.random_raw(1000))
