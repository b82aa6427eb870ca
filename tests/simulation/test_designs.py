import gc
import weakref

import numpy as np
import pytest
from scipy import stats

from mrvcore import Design, InputError, estimate
from mrvcore.simulation import make_population, resampled_population, simulate
from mrvcore.simulation.campaigns.blocks import Block
from mrvcore.simulation.campaigns.strata import SAMPLINGS, stratify
from mrvcore.simulation.populations.grid import SIDE, CellGrid
from mrvcore.simulation.populations.landscape import Landscape

POPULATION = make_population(900, 0.3)


def strata_of(population, sampling, count):
    return stratify(population, SAMPLINGS[sampling].with_strata(count))


@pytest.mark.parametrize(
    ("sampling", "count", "n", "covariates"),
    [
        ("map-strata", 5, 43, 1),
        ("map-strata", 1, 9, 1),
        ("compact", 20, 40, 1),
        ("hot-spots", 2, 30, 1),
        ("compact", 7, 25, 4),
    ],
)
def test_the_engine_agrees_with_the_public_estimator(sampling, count, n, covariates):
    population = make_population(900, 0.3, shape="hot-spots", covariates=covariates, mean_error=0.1)
    strata, block = strata_of(population, sampling, count), Block(seed=3, n=n, index=0, size=37)
    campaigns, shared = block.run(population, strata), list(range(3, covariates + 2))
    areas = dict(enumerate(np.bincount(strata.labels)))
    for r, cells in enumerate(block.cells(population, strata)):
        z, design = population.stock[cells], Design.stratified(strata.labels[cells], areas)
        for method in ("residual", "linearized", "jackknife"):
            fits = [estimate(z, design=design)] + [
                estimate(
                    z,
                    design=design,
                    covariates=population.table[cells][:, [column, *shared]],
                    population_means=[mean] + [0] * len(shared),
                    se_method=method,
                )
                for column, mean in ((1, 0.1), (2, 0))
            ]
            errors = [fit.mean - population.mean for fit in fits]
            assert campaigns.errors[:, r] == pytest.approx(errors, rel=1e-7, abs=1e-9)
            assert campaigns.standard_errors(method)[:, r] == pytest.approx(
                [fit.standard_error for fit in fits], rel=1e-6
            )
            assert campaigns.df == [fit.df for fit in fits]


def test_every_cell_of_a_stratum_has_the_same_chance():
    strata = strata_of(POPULATION, "compact", 30)
    cells = Block(1, 90, 0, 20_000).cells(POPULATION, strata)
    expected = (20_000 * strata.counts(90) / strata.sizes)[strata.labels]
    assert stats.chisquare(np.bincount(cells.ravel(), minlength=SIDE**2), expected).pvalue > 0.001


@pytest.mark.parametrize(("sampling", "count"), [("map-strata", 5), ("compact", 33)])
def test_the_plain_estimate_has_the_textbook_variance_and_honest_coverage(sampling, count):
    strata = strata_of(POPULATION, sampling, count)
    variances = [POPULATION.stock[strata.labels == h].var() for h in range(count)]
    exact = np.sum((strata.sizes / SIDE**2) ** 2 * variances / strata.counts(100))
    plain = simulate(POPULATION, [100], sampling=sampling, strata=count, replicates=40_000)[0]
    assert plain.design_effect == pytest.approx(exact / 9, abs=4 * plain.design_effect_mcse)
    assert abs(plain.t_statistic) < 4
    assert plain.coverage == pytest.approx(0.95, abs=4 * plain.coverage_mcse)


def test_five_map_strata_take_most_of_what_the_map_knows():
    assert strata_of(POPULATION, "map-strata", 5).explained == pytest.approx(0.897 * 0.3, abs=0.01)


@pytest.mark.parametrize("nugget", [0, 0.4, 1])
def test_the_nugget_is_the_share_of_delta_that_neighbours_do_not_share(nugget):
    population = make_population(900, 0.3, range_delta=100, nugget=nugget)
    delta = (population.stock - population.mapped).reshape(SIDE, SIDE)
    assert (population.r2, delta.var()) == pytest.approx((0.3, 630))
    assert np.mean(np.diff(delta) ** 2) / 2 / 630 == pytest.approx(nugget, abs=0.025)


def test_compact_patches_gain_on_pattern_and_nothing_on_noise():
    def left(nugget):
        population = make_population(900, 0, range_delta=100, nugget=nugget)
        return simulate(population, [120], sampling="compact", replicates=40_000)[0]

    assert left(0).design_effect < 0.5
    assert left(1).design_effect == pytest.approx(1, abs=4 * left(1).design_effect_mcse)


def test_a_stratum_for_the_hot_spots_mends_coverage():
    population = make_population(900, 0.3, shape="hot-spots")
    blind, mended = (simulate(population, [40], sampling=s)[0] for s in ("map-strata", "hot-spots"))
    assert blind.coverage < 0.93
    assert mended.coverage == pytest.approx(0.95, abs=4 * mended.coverage_mcse)


def test_rows_depend_neither_on_threads_nor_on_the_other_sizes():
    alone = simulate(POPULATION, [30], sampling="compact", replicates=21_000, threads=1)
    assert simulate(POPULATION, [9, 30], sampling="compact", replicates=21_000)[3:] == alone


def test_a_map_of_two_values_gives_two_strata_and_no_slope():
    stock = np.random.default_rng(1).normal(size=200)
    population = resampled_population(stock, np.arange(200) % 2)
    plain, regression, _ = simulate(population, [20], sampling="map-strata", replicates=200)
    assert regression.mc_variance == pytest.approx(plain.mc_variance)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"sampling": "grid"}, "simple, map-strata"),
        ({"sampling": "compact", "strata": 11}, "11 strata need 22 samples"),
        ({"sampling": "compact", "strata": 0}, "number of strata"),
        ({"sampling": "map-strata", "se_method": "g-weight"}, "simple random samples only"),
        ({"sampling": "hot-spots"}, "no hot spots"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(InputError, match=cause):
        simulate(POPULATION, [20], **options)


def test_nothing_keeps_an_uploaded_mask_once_its_population_is_gone():
    mask = np.tri(40, dtype=bool)
    landscape = Landscape(CellGrid(mask), np.random.default_rng(0).normal(size=mask.sum()))
    population = landscape.population("map", 900, 0.3, range_delta=15, nugget=0, seed=1)
    simulate(population, [20], sampling="compact", replicates=10)
    remains = weakref.ref(mask)
    del mask, landscape, population
    gc.collect()
    assert remains() is None
