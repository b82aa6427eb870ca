import numpy as np
import pytest
from scipy import stats

import mrvcore
from mrvcore import Design, InputError
from mrvcore.analysis.estimates.crediting import claim
from mrvcore.analysis.estimates.figures import as_json
from mrvcore.analysis.estimates.next_campaign import measured
from mrvcore.analysis.request import Covariate
from mrvcore.explain.analysis.sentences import verdict
from mrvcore.report.analysis_tables import credits_table
from tests.support import NDVI, analysed, changed, sample_rows, source

ROWS = sample_rows()
_, ZONE, SOC, MAP = (np.array(column) for column in zip(*ROWS[1:], strict=True))
STRATA = [["zone", "area", "ndvi"], [" große wiese", 300, 0.6], ["CÔTE", 100, 0.5]]


def with_column(name, values, rows=ROWS):
    return [[*row, value] for row, value in zip(rows, [name, *values], strict=True)]


def soc(rows):
    return np.array([row[2] for row in rows[1:]])


@pytest.mark.parametrize("separate", [False, True])
def test_strata_are_matched_by_label_and_row_order_does_not_matter(separate):
    expected = mrvcore.estimate(
        SOC,
        covariates=MAP,
        population_means={"Côte": 0.5, "Große Wiese": 0.6},
        design=Design.stratified(ZONE, {"Côte": 100, "Große Wiese": 300}),
        separate_slopes=separate,
    )
    options = {"stratum": "zone", "strata": source(STRATA), "covariates": (Covariate("ndvi"),)}
    for body in (ROWS[1:], ROWS[:0:-1]):
        result = analysed([ROWS[0], *body], separate=separate, **options)
        assert result.estimates["regression"].mean == pytest.approx(expected.mean)
        assert result.estimates["regression"].standard_error == pytest.approx(
            expected.standard_error
        )
        assert result.area == 400


def test_the_strata_files_labels_need_not_come_first():
    usual, reversed_ = (
        analysed(ROWS, stratum="zone", strata=source([row[::step] for row in STRATA]))
        for step in (1, -1)
    )
    assert as_json(usual) == as_json(reversed_)


def test_a_lone_sample_is_refused_until_its_stratum_is_merged():
    rows, strata = [*ROWS, ["X", "peat", 90, 0.7]], source([*STRATA, ["peat", 5, 0.7]])
    with pytest.raises(InputError, match="'peat' has only one sample"):
        analysed(rows, stratum="zone", strata=strata)
    assert analysed(rows, stratum="zone", strata=strata, merge=(("Peat", "côte"),)).n == 49
    with pytest.raises(InputError, match="no area for stratum 'peat'"):
        analysed(rows, stratum="zone", strata=source(STRATA))


def test_a_categorical_covariate_is_post_stratification():
    result = analysed(ROWS, covariates=(Covariate("zone", {"côte": 25, "Große Wiese": 75}),))
    expected = 0.25 * SOC[ZONE == "Côte"].mean() + 0.75 * SOC[ZONE != "Côte"].mean()
    assert result.estimates["regression"].mean == pytest.approx(expected)


def test_collinear_and_constant_covariates_are_named_and_left_out():
    rows = with_column("flat", [7] * 48, with_column("twice", 2 * MAP))
    result = analysed(rows, covariates=(*NDVI, Covariate("twice", 1.14), Covariate("flat", 7)))
    assert "'twice' is collinear with 'ndvi'" in result.warnings[0]
    assert "'flat' is constant" in result.warnings[1]
    assert (
        result.estimates["regression"].mean
        == analysed(ROWS, covariates=NDVI).estimates["regression"].mean
    )


def test_probabilities_are_inverse_weights_and_the_ratio_estimator_uses_them():
    chances = np.linspace(0.01, 0.05, 48)
    result = analysed(with_column("p", chances), probability="p", covariates=NDVI, same_units=True)
    z, x = (np.average(values, weights=1 / chances) for values in (SOC, MAP))
    means = {name: fit.mean for name, fit in result.estimates.items()}
    assert [means["hte"], means["ratio"], means["difference"]] == pytest.approx(
        [z, 0.57 * z / x, 0.57 + z - x]
    )


def test_the_difference_estimator_honours_the_jackknife():
    chances = np.linspace(0.01, 0.05, 48)
    options = {"covariates": NDVI, "same_units": True, "se_method": "jackknife"}
    fit = analysed(with_column("p", chances), probability="p", **options).estimates["difference"]
    without_one = [
        0.57 + np.average(np.delete(SOC - MAP, k), weights=1 / np.delete(chances, k))
        for k in range(48)
    ]
    variance = 47 / 48 * np.sum(np.square(np.subtract(without_one, fit.mean)))
    assert fit.se_method == "jackknife"
    assert fit.standard_error**2 == pytest.approx(variance)


def test_the_mean_is_never_taken_from_the_samples():
    with pytest.raises(InputError, match="never from the samples"):
        analysed(ROWS, covariates=(Covariate("ndvi"),))


@pytest.mark.parametrize(("n", "recommended"), [(39, "hte"), (40, "regression")])
def test_the_design_alone_decides_what_to_report(n, recommended):
    assert analysed(ROWS[: n + 1], covariates=NDVI).recommended == recommended


@pytest.mark.parametrize(
    ("rows", "covariates", "said"),
    [
        (ROWS[:21], NDVI, "only 20 samples"),
        (ROWS, (Covariate("ndvi", 57),), "outside the sampled range"),
        (ROWS, (Covariate("ndvi", 0.75),), "negative weight"),
        ([*ROWS, ["X", "Côte", 600, 0.5]], NDVI, "skewed"),
        ([*ROWS, ["X", "Côte", 600, 0.5]], NDVI, "Row 50 is influential"),
        (ROWS[:16], NDVI, "jackknife"),
    ],
)
def test_checks(rows, covariates, said):
    assert said in " ".join(analysed(rows, covariates=covariates).warnings)
    assert analysed(ROWS, covariates=NDVI).warnings == []


def test_paired_change_is_the_paired_t_test_and_names_points_without_a_partner():
    later = sample_rows(seed=1)
    result = changed(ROWS, [later[0], *later[:1:-1], ["NEW", "Côte", 50, 0.5]], pair_by="point")
    expected = stats.ttest_rel(soc(later)[1:], SOC[1:]).confidence_interval()
    assert result.estimates["hte"].confidence_interval() == pytest.approx(expected)
    assert "P001 has no partner" in result.warnings[0]
    assert "NEW has no partner" in result.warnings[1]
    with pytest.raises(InputError, match="'P001' has more than one row"):
        changed([*ROWS, ROWS[1]], later, pair_by="point")


def test_the_effect_against_control_sites_and_its_credits():
    tables = [sample_rows(seed=seed) for seed in range(4)]
    tables[1] = [tables[1][0], *([*row[:2], row[2] + 20, row[3]] for row in tables[1][1:])]
    result = changed(*tables[:2], controls=tables[2:], area=100)
    values, effect = [soc(rows) for rows in tables], result.estimates["hte"]
    assert effect.mean == pytest.approx(np.mean(values, axis=1) @ [-1, 1, 1, -1])
    assert effect.standard_error**2 == pytest.approx(
        sum(stats.sem(stocks) ** 2 for stocks in values)
    )
    deduction = stats.t.ppf(2 / 3, effect.df) * effect.standard_error / effect.mean
    credits = 100 * effect.mean * 44 / 12 * (1 - deduction) * 0.88
    assert (claim(result).deduction, claim(result).credits) == pytest.approx((deduction, credits))


def test_a_loss_is_shown_as_a_loss_and_enlarged_by_its_uncertainty():
    poorer = [ROWS[0], *([*row[:2], row[2] - 5, row[3]] for row in ROWS[1:])]
    result = changed(ROWS, poorer, area=100)
    loss, booked = result.best, claim(result)
    enlarged = 5 + stats.t.ppf(2 / 3, loss.df) * loss.standard_error
    assert (booked.deduction, booked.credits) == (1, 0)
    assert booked.loss == pytest.approx(100 * enlarged * 44 / 12)
    assert verdict(result).startswith("This is a loss")
    assert "a loss of" in credits_table(result)[0]["Credits, t CO2e"]


def test_what_is_carried_to_planning():
    result = measured(analysed(ROWS, covariates=NDVI))
    adjusted = 1 - (1 - np.corrcoef(SOC, MAP)[0, 1] ** 2) * 47 / 46
    assert result.inputs["variance"] == pytest.approx(SOC.var(ddof=1), rel=1e-3)
    assert result.inputs["r2"] == pytest.approx(adjusted, rel=1e-3)
    assert result.r2_range[0] < adjusted < result.r2_range[1]
