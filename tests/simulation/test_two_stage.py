import numpy as np
import pytest
from scipy import stats

from mrvcore import Design, InputError, estimate
from mrvcore.sampling.design import SurveyDesign
from mrvcore.simulation import make_population, simulate
from mrvcore.simulation.campaigns.blocks import Block
from mrvcore.simulation.campaigns.two_stage import FieldSampling
from mrvcore.simulation.studies.design_comparison import try_design

POPULATION = make_population(900, 0.3)


def by_fields(n, m, share, **options):
    rows = simulate(
        POPULATION, [n], sampling="fields", points_per_field=m, field_share=share, **options
    )
    return {row.estimator: row for row in rows}


@pytest.mark.parametrize("covariates", [1, 3])
def test_the_simulation_agrees_with_the_public_estimator(covariates):
    population = make_population(1, 0.3, shape="skew", covariates=covariates, mean_error=0.1)
    sampling = FieldSampling(population, points_per_field=3, field_share=0.4)
    block = Block(seed=3, n=24, index=0, size=4)
    campaigns = sampling.run(block)
    design = Design.clustered(np.repeat(np.arange(8), 3))
    (samples,) = sampling.samples(block)
    for replicate, rows in enumerate(samples.reshape(4, 24, -1)):
        for formula in ("residual", "linearized", "jackknife", "skew-aware"):
            interval = formula if formula == "skew-aware" else "t"
            regressions = [
                estimate(
                    rows[:, 0],
                    covariates=rows[:, [column, *range(3, covariates + 2)]],
                    population_means=np.r_[mean, np.zeros(covariates - 1)],
                    design=design,
                    se_method=formula.replace("skew-aware", "jackknife"),
                )
                for column, mean in ((1, 0.1), (2, 0))
            ]
            fits = [estimate(rows[:, 0], design=design), *regressions, estimate(rows[:, 0])]
            below, above = campaigns.reach(formula, 0.9)
            ends = np.c_[
                (campaigns.errors - below)[:, replicate], (campaigns.errors + above)[:, replicate]
            ]
            expected = [fit.confidence_interval(0.9, interval=interval) for fit in fits]
            assert ends == pytest.approx(np.array(expected), abs=1e-8)


@pytest.mark.parametrize(("m", "share"), [(4, 0.1), (10, 0.1), (4, 0.5), (10, 0.5)])
def test_only_the_interval_by_fields_holds(m, share):
    rows = by_fields(30 * m, m, share)
    plain, independent = rows["HTE"], rows["HTE-independent"]
    design_effect = 1 + (m - 1) * share
    assert plain.design_effect == pytest.approx(design_effect, abs=4 * plain.design_effect_mcse)
    assert plain.coverage == pytest.approx(0.95, abs=4 * plain.coverage_mcse)
    # The wrong interval is too short by the root of the design effect.
    expected = 2 * stats.norm.cdf(1.96 / np.sqrt(design_effect)) - 1
    assert independent.coverage == pytest.approx(
        expected, abs=0.005 + 4 * independent.coverage_mcse
    )


def test_a_change_and_every_formula_give_one_wrong_row():
    options = {"se_method": "all", "change": True, "replicates": 2000}
    rows = simulate(POPULATION, [80], sampling="fields", **options)
    assert [row.estimator for row in rows].count("HTE-independent") == 1
    assert {row.se_method for row in rows} == {"residual", "linearized", "jackknife"}
    assert rows[0].coverage == pytest.approx(0.95, abs=4 * rows[0].coverage_mcse)


def test_the_planned_variance_is_the_simulated_one():
    result = try_design(POPULATION, 200, SurveyDesign(points_per_field=5), field_share=0.2)
    for estimator, row in result.by_estimator.items():
        planned = result.planned_variance(estimator)
        assert row.design_effect == pytest.approx(planned, abs=4 * row.design_effect_mcse)
    assert result.independent.coverage < 0.9


@pytest.mark.parametrize(
    ("n", "options", "cause"),
    [
        (42, {}, "multiple of the 4 points"),
        (12, {}, "4 fields or more"),
        (40, {"field_share": 30}, "Type 30 % as 0.3"),
        (40, {"points_per_field": 0}, "points in a field"),
        (40, {"se_method": "g-weight"}, "simple random samples only"),
        (80, {"model": "spline"}, "not simulated with fields"),
        (40, {"sampling": "simple", "field_share": 0.1}, "only to the design 'fields'"),
    ],
)
def test_refusals(n, options, cause):
    with pytest.raises(InputError, match=cause):
        simulate(POPULATION, [n], **{"sampling": "fields"} | options)
