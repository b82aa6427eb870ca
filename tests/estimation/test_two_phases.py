import numpy as np
import pandas as pd
import pytest

from mrvcore import Design, FirstPhase, Grid, InputError, estimate
from mrvcore.estimation import cheapest_mix
from mrvcore.estimation.scans import two_phase_variance
from mrvcore.simulation import make_population

RNG = np.random.default_rng(0)
SCANS = RNG.normal(size=(300, 2))
LABELS = np.resize(["a", "b", "c"], 300)
AREAS = {"a": 5.0, "b": 3.0, "c": 2.0}
X = SCANS[:60]
Z = 60 + X @ [6, 2] + RNG.normal(0, 4, 60)


def test_a_grid_gives_its_means_and_no_error():
    areas = RNG.uniform(1, 2, 300)
    stated = estimate(Z, covariates=X, population_means=np.average(SCANS, 0, areas))
    table = pd.DataFrame(SCANS, columns=["ndvi", "height"])
    grid = Grid(table[["height", "ndvi"]].assign(note="x"), weights=areas)
    fit = estimate(Z, covariates=table[:60], population=grid)
    assert fit.confidence_interval() == pytest.approx(stated.confidence_interval())


@pytest.mark.parametrize("method", ["g-weight", "jackknife"])
def test_a_first_phase_adds_the_variance_of_its_predictions(method):
    known = estimate(Z, covariates=X, population=SCANS, se_method=method)
    fit = estimate(Z, covariates=X, population=FirstPhase(SCANS), se_method=method)
    added = np.var(SCANS @ known.slopes, ddof=1) / 300
    assert (fit.mean, fit.df) == (known.mean, 57)
    assert fit.standard_error**2 == pytest.approx(known.standard_error**2 + added)
    assert fit.jackknife.variance == pytest.approx(known.jackknife.variance + added)


def test_separate_slopes_are_a_two_phase_survey_in_each_stratum():
    design, first = Design.stratified(LABELS[:60], AREAS), FirstPhase(SCANS, strata=LABELS)
    fit = estimate(Z, covariates=X, population=first, design=design, separate_slopes=True)
    mean = variance = 0
    for label, area in AREAS.items():
        rows, scans = LABELS[:60] == label, FirstPhase(SCANS[label == LABELS])
        alone = estimate(Z[rows], covariates=X[rows], population=scans, se_method="linearized")
        mean += area / 10 * alone.mean
        variance += (area / 10 * alone.standard_error) ** 2
    assert (fit.mean, fit.standard_error**2) == pytest.approx((mean, variance))


@pytest.mark.parametrize("stratified", [False, True])
def test_two_phases_cover_on_a_gaussian_field(stratified):
    table, rng, count = make_population(900, 0.6).table, np.random.default_rng(1), 3000
    labels = np.repeat(["a", "b"], [150, 250])
    measured = np.r_[:40, 150:190]
    design = Design.stratified(labels[measured], {"a": 1, "b": 1}) if stratified else None
    half, covered = len(table) // 2, 0
    for _ in range(count):
        cells = rng.integers(half, size=400) + half * (
            labels == "b" if stratified else rng.integers(2, size=400)
        )
        z, x = table[cells, :2].T
        first = FirstPhase(x, strata=labels if stratified else None)
        fit = estimate(z[measured], covariates=x[measured], population=first, design=design)
        covered += abs(fit.mean - table[:, 0].mean()) <= fit.margin()
    assert covered / count == pytest.approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / count))


def test_the_planned_variance_is_the_simulated_one():
    x, noise = np.random.default_rng(2).normal(size=(2, 40_000, 60))
    z, lab = (0.8 * x + 0.6 * noise)[:, :12], x[:, :12]
    gaps = lab - lab.mean(1, keepdims=True)
    estimates = z.mean(1) + (gaps * z).sum(1) / (gaps**2).sum(1) * (x.mean(1) - lab.mean(1))
    assert estimates.var() == pytest.approx(two_phase_variance(0.64, 60, 12), rel=0.025)


@pytest.mark.parametrize(("r2", "scan_cost"), [(0.8, 5), (0.5, 1), (0.99, 2), (0.2, 30), (0, 1)])
def test_no_mix_is_cheaper(r2, scan_cost):
    mix = cheapest_mix(400, r2, 1.5, scan_cost=scan_cost, lab_cost=80)
    scans, lab = np.meshgrid(np.arange(40, 3000), np.arange(40, 200))
    enough = (400 * two_phase_variance(r2, scans, lab) <= 1.5**2) & (scans >= lab)
    assert mix.lab_only_samples == 178
    assert mix.cost == min((scans * scan_cost + lab * 80)[enough].min(), 178 * 80)
    assert mix.cost == mix.scans * scan_cost + mix.lab_samples * 80


@pytest.mark.parametrize(
    ("population", "cause"),
    [
        (SCANS[:, 0], "each of the 2 covariates"),
        (Grid(SCANS, weights=[1, 2]), "300 rows, and 2 weights"),
        (Grid(SCANS, strata=["a"] * 300), "no row in stratum 'b' and 'c'"),
        (Grid(SCANS, strata=["z"] * 300), "rows in stratum 'z'"),
        (FirstPhase(SCANS[:5], strata=LABELS[:5]), "only one point in stratum 'c'"),
    ],
)
def test_a_faulty_population_is_named(population, cause):
    with pytest.raises(InputError, match=cause):
        estimate(
            Z, covariates=X, population=population, design=Design.stratified(LABELS[:60], AREAS)
        )
