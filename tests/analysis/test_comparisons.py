"""What is compared in a change: units, dates, pairs, series, and the standard's conditions."""

import numpy as np
import pytest
from scipy import stats

from mrvcore import InputError
from mrvcore.analysis.estimates.crediting import claim
from mrvcore.analysis.estimates.description import compared
from mrvcore.analysis.estimates.figures import as_json
from mrvcore.explain.analysis.remarks import worse_with_map
from mrvcore.explain.analysis.sentences import verdict
from mrvcore.inputs.soil.recipe import LabRecipe
from tests.project_support import PROJECTS, RECIPE, by_year, lab_campaigns
from tests.support import NDVI, analysed, changed, sample_rows, source

ROWS = sample_rows()
GAINS = np.random.default_rng(2).normal(3, 2, 48)
LATER = [
    ROWS[0],
    *([*row[:2], row[2] + gain, row[3]] for row, gain in zip(ROWS[1:], GAINS, strict=True)),
]


def headed(rows, name, factor=1):
    return [[*rows[0][:2], name, rows[0][3]], *([*r[:2], r[2] * factor, r[3]] for r in rows[1:])]


def warned(analysis):
    return " ".join(analysis.warnings)


def test_stocks_in_two_units_are_converted():
    before, after = headed(ROWS, "soc (kg/m2)", 0.1), headed(LATER, "SOC, t CO2e/ha", 44 / 12)
    assert changed(before, after, pair_by="point").best.mean == pytest.approx(GAINS.mean())
    alone = analysed(before, area=10)
    assert (alone.unit, alone.total(alone.best.mean)) == (
        "kg/m²",
        pytest.approx(100 * alone.best.mean),
    )


@pytest.mark.parametrize(
    ("before", "after", "unit", "cause"),
    [
        ("soc (kg/m2)", "soc", None, "states no unit"),
        ("soc (%)", "soc (t/ha)", None, "cannot be compared"),
        ("soc (kg/m2)", "soc (kg/m2)", "t/ha", "but t/ha was given"),
    ],
)
def test_units_that_do_not_fit_are_refused(before, after, unit, cause):
    with pytest.raises(InputError, match=cause):
        changed(headed(ROWS, before), headed(LATER, after), unit=unit)


@pytest.mark.parametrize("name", ["som (g/kg)", "som", "soc (%)", "soc (bushels/rod)"])
def test_what_is_no_stock_has_no_total_and_no_credits(name):
    plain = as_json(changed(headed(ROWS, name), headed(LATER, name), target=name, area=10))[
        "estimates"
    ]["hte"]
    assert (plain["mean"], plain["total"], plain["credits"]) == (
        pytest.approx(GAINS.mean()),
        None,
        None,
    )


def test_a_stock_of_organic_matter_needs_its_factor():
    rows = headed(ROWS, "Humus (t/ha)", 2)
    with pytest.raises(InputError, match="not carbon"):
        analysed(rows, target="humus")
    carbon = analysed(rows, target="humus", organic_matter_factor=0.5)
    assert carbon.best.mean == pytest.approx(analysed(ROWS).best.mean)


def test_reversed_dates():
    recipe = LabRecipe(**RECIPE, depth=30)
    with pytest.raises(InputError, match="reverse order"):
        changed(*by_year(lab_campaigns(), 2025, 2020), lab=recipe)
    named = source(ROWS, "soil_2015.csv"), source(LATER, "soil_2008.csv")
    with pytest.raises(InputError, match="reverse order"):
        changed(*named)
    assert changed(*named, dates=("2003", "2008-05-01")).years == 5.3


def test_controls_of_another_period():
    controls = [source(sample_rows(seed=year), f"control_{year}.csv") for year in (2005, 2025)]
    analysis = changed(ROWS, LATER, controls=controls, dates=("2020", "2025"))
    assert "sampled in 2005, and the project in 2020" in warned(analysis)
    assert compared(analysis).endswith("48 and 48 control points from 2005 to 2025.")


def test_one_campaign_twice_is_refused_however_it_is_saved():
    with pytest.raises(InputError, match="given twice"):
        changed(ROWS, [ROWS[0], *ROWS[:0:-1]])


def test_pairs_are_noticed_by_their_places_or_their_values():
    campaigns = by_year(lab_campaigns(), 2020, 2025)
    assert "12 points have the same point and place" in warned(
        changed(*campaigns, lab=LabRecipe(**RECIPE, depth=30))
    )
    assert "look revisited" in warned(changed(ROWS, LATER))
    assert "revisited" not in warned(changed(ROWS, sample_rows(seed=1)))


def test_an_implausible_rate():
    assert "implausible" in warned(changed(ROWS, LATER, pair_by="point", dates=("2024", "2025")))
    assert "implausible" not in warned(
        changed(ROWS, LATER, pair_by="point", dates=("2020", "2025"))
    )
    assert "implausible" in warned(changed(ROWS, headed(LATER, "soc", 1.724)))


def test_a_series_adds_up_and_says_what_was_compared():
    analysis = PROJECTS["a lab sheet of three campaigns"]()
    said = "2015 to 2025, 0-30 cm at equal soil mass, 12 revisited points, no baseline subtracted."
    assert compared(analysis) == said
    document = as_json(analysis)
    first, second, third = document["campaigns"]
    assert third["mean"] - first["mean"] == pytest.approx(analysis.best.mean)
    assert second["step"]["mean"] + third["step"]["mean"] == pytest.approx(analysis.best.mean)
    fixed = changed(
        *by_year(lab_campaigns((2015, 2020, 2025)), 2015, 2025),
        lab=LabRecipe(**RECIPE, depth=30),
        pair_by="point",
    )
    assert document["other_basis"]["mean"] == pytest.approx(fixed.best.mean)
    assert fixed.best.mean > analysis.best.mean  # the soil was compacted


def test_credits_are_earned_only_when_no_condition_fails():
    simple = changed(ROWS, LATER, pair_by="point", area=100)
    assert claim(simple).admitted is False
    assert "earns no credits" in verdict(simple)
    complete = PROJECTS["control sites"]()
    unknown = [finding.condition.topic for finding in claim(complete).unknowns]
    assert unknown == ["Reference mass", "Length of the cores", "Depth increments"]
    assert f"earns {claim(complete).credits:,.0f} credits" in verdict(complete)


def test_a_map_that_does_harm_is_explained():
    rows = [[*row[:3], (k % 7) / 10] if k else row for k, row in enumerate(ROWS)]
    analysis = changed(rows, LATER, pair_by="point", covariates=NDVI)
    assert analysis.variance_ratio > 1
    assert "must predict the change" in worse_with_map(analysis)[0]


def test_replicates_are_named_and_can_be_averaged():
    twice = [*ROWS, *LATER[1:]]
    assert "P001 (rows 2 and 50)" in warned(analysed(twice))
    means = np.array([row[2] for row in ROWS[1:]]) + GAINS / 2
    averaged = analysed(twice, average_replicates=True).best
    assert (averaged.mean, averaged.standard_error) == pytest.approx(
        (means.mean(), stats.sem(means))
    )


def test_spares_are_accounted_for():
    rows = [
        ["point", "spare", "soc"],
        *([row[0], "", row[2]] for row in ROWS[1:]),
        ["P049", "", ""],
    ]
    analysis = analysed([*rows, ["S1", 1, ""], ["S2", 2, 60], ["S3", 3, ""]])
    assert [omission.rows for omission in analysis.omissions] == [(50,)]
    assert "spares replaced 1 point: S2 for P049" in warned(analysis)
    assert "Spare 'S1' was passed over" in warned(analysis)
