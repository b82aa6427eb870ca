"""A project of several periods: each one's figures, the ledger, and the words about them."""

import html
import io

import numpy as np
import openpyxl
import pytest
from scipy import stats

from mrvcore.analysis.estimates.checks import is_degenerate
from mrvcore.analysis.estimates.crediting import claim
from mrvcore.analysis.estimates.figures import as_json
from mrvcore.analysis.request import Covariate
from mrvcore.charts.analysis import period_charts
from mrvcore.cli import main
from mrvcore.explain.analysis import sentences
from mrvcore.explain.analysis.key_figures import key_figures
from mrvcore.explain.analysis.remarks import remarks
from mrvcore.inputs.soil.recipe import LabRecipe
from mrvcore.report.analysis_export import workbook
from mrvcore.report.analysis_tables import credits_table, periods_table
from mrvcore.report.verification import report
from tests.project_support import RECIPE, by_year, lab_campaigns
from tests.support import changed, source, text

N = 48
AREA = 100
TONNES = AREA * 44 / 12  # t CO2e for each t C/ha
YEARS = ("2015", "2020", "2025", "2030")
ZONES = ["a", "b", "c"] * (N // 3)
NDVI = np.random.default_rng(0).uniform(0.3, 0.8, N)


def stocks(*steps, seed=1):
    """A row for each campaign, whose points change by these steps on average."""
    rng = np.random.default_rng(seed)
    start = 30 + 50 * NDVI + rng.normal(0, 5, N)
    changes = [rng.normal(step, 2, N) for step in steps]
    return np.cumsum([start, *changes], axis=0).round(2)


def table(values):
    rows = zip(range(N), ZONES, values.tolist(), NDVI.tolist(), strict=False)
    return [["point", "zone", "soc", "ndvi"], *rows]


def analysed_periods(project, controls=(), **options):
    options = {"pair_by": "point", "area": AREA, "dates": YEARS[: len(project)]} | options
    return changed(*map(table, project), controls=list(map(table, controls)), **options)


def admitted_periods(project, controls=(), **options):
    """Stratified, under a standard that asks for little more than that."""
    strata = source("zone,area\na,30\nb,30\nc,40", "zones.csv")
    options = {"rule": "gold-standard", "stratum": "zone", "strata": strata} | options
    return analysed_periods(project, controls, **options)


PROJECT = stocks(4, -2, 5)
CONTROLS = stocks(1, 0.5, -0.5, seed=2)


@pytest.fixture(scope="module")
def three_periods():
    return analysed_periods(PROJECT, CONTROLS)


def test_each_period_is_welchs_test_against_its_own_controls(three_periods):
    changes = zip(np.diff(PROJECT, axis=0), np.diff(CONTROLS, axis=0), strict=True)
    for period, (project, controls) in zip(as_json(three_periods)["periods"], changes, strict=True):
        welch = stats.ttest_ind(project, controls, equal_var=False)
        assert (period["low"], period["high"]) == pytest.approx(welch.confidence_interval())
        assert period["df"] == pytest.approx(welch.df)
        assert (period["years"], period["has_baseline"]) == (5, True)


def test_a_loss_is_made_good_before_more_is_issued(three_periods):
    document = as_json(three_periods)
    first, second, third = document["periods"]
    # VM0042 takes t(2/3) standard errors from a gain, and adds them to a loss.
    booked = [
        TONNES * (period["mean"] - stats.t.ppf(2 / 3, period["df"]) * period["se"])
        for period in document["periods"]
    ]
    assert (first["issued"], first["loss"]) == pytest.approx((0.88 * booked[0], 0))
    assert (second["issued"], second["credits"]) == (0, 0)
    assert second["loss"] == pytest.approx(-booked[1])
    assert third["credits"] == pytest.approx(0.88 * booked[2])
    assert third["issued"] == pytest.approx(0.88 * (booked[2] + booked[1]))

    estimate = document["estimates"]["hte"]
    assert (estimate["credits"], estimate["shortfall"]) == pytest.approx((0.88 * sum(booked), 0))
    first_to_last = (PROJECT[-1] - PROJECT[0]).mean() - (CONTROLS[-1] - CONTROLS[0]).mean()
    assert estimate["mean"] == pytest.approx(first_to_last)


def test_independent_campaigns_are_compared_two_at_a_time():
    periods = as_json(analysed_periods(PROJECT, CONTROLS, pair_by=None))["periods"]
    for start, period in enumerate(periods):
        samples = np.array([*PROJECT[start : start + 2], *CONTROLS[start : start + 2]])
        assert period["mean"] == pytest.approx(samples.mean(axis=1) @ [-1, 1, 1, -1])
        assert period["se"] == pytest.approx(np.linalg.norm(stats.sem(samples, axis=1)))


def test_a_period_uses_the_points_seen_at_both_its_ends():
    analysis = analysed_periods([PROJECT[0], PROJECT[1], PROJECT[2][:40]])
    first, second = as_json(analysis)["periods"]
    assert (first["df"], second["df"]) == (47, 39)
    assert first["mean"] == pytest.approx((PROJECT[1] - PROJECT[0]).mean())


def test_a_small_campaign_in_the_middle_rules_out_the_regression():
    covariates = (Covariate("ndvi", 0.55),)
    assert analysed_periods(PROJECT, covariates=covariates).recommended == "regression"
    analysis = analysed_periods([PROJECT[0], PROJECT[1][:20], PROJECT[2]], covariates=covariates)
    assert analysis.recommended == "hte"
    assert "2015 to 2020: There are only 20 samples" in " ".join(analysis.warnings)


def test_two_campaigns_are_one_period():
    analysis = analysed_periods(PROJECT[:2])
    document = as_json(analysis)
    (period,) = document["periods"]
    estimate = document["estimates"]["hte"]
    assert period["issued"] == period["credits"] == estimate["credits"]
    assert period["deduction"] == estimate["deduction"]
    assert periods_table(analysis) == period_charts(analysis) == []


def test_controls_at_the_ends_are_no_baseline_for_the_periods():
    analysis = analysed_periods(PROJECT, CONTROLS[[0, -1]])
    document = as_json(analysis)
    assert "lack a baseline" in " ".join(analysis.warnings)
    assert not any(period["has_baseline"] for period in document["periods"])
    assert document["periods"][0]["mean"] == pytest.approx((PROJECT[1] - PROJECT[0]).mean())
    assert "Control sites" in [finding.condition.topic for finding in claim(analysis).failures]
    assert credits_table(analysis)[0]["Credits, t CO2e"] == "none earned"
    assert "lack a baseline" in sentences.verdict(admitted_periods(PROJECT, CONTROLS[[0, -1]]))


@pytest.mark.parametrize(
    ("steps", "ending"),
    [
        ((4, 3), "credits under Gold Standard."),
        ((4, -2, 5), "from 2020 to 2025 has been made good."),
        ((4, -2), "still to be made good."),
        ((4, -6), "still to be made good."),
    ],
)
def test_the_headline_the_table_and_the_chart_agree_with_the_ledger(steps, ending):
    analysis = admitted_periods(stocks(*steps))
    periods = as_json(analysis)["periods"]
    issued = sum(period["issued"] for period in periods)
    running = [period["running"] for period in periods]
    shortfall = max(running) - running[-1]

    verdict = sentences.verdict(analysis)
    assert f"earns {issued:,.0f} credits" in verdict
    assert verdict.endswith(ending)
    assert (f"{shortfall:,.0f} t CO2e" in verdict) == (steps[-1] < 0)
    assert key_figures(analysis)[-1].value == f"{issued:,.0f}"
    assert credits_table(analysis)[0]["Credits, t CO2e"].startswith(f"{issued:,.0f}")
    cells = [row["Issued"] for row in periods_table(analysis)]
    assert cells == [f"{period['issued']:,.0f}" for period in periods]

    (chart,) = period_charts(analysis)
    bars, line, *_ = chart.figure(validate=True).data
    assert bars.y[-1] == pytest.approx(issued)
    assert list(line.y) == pytest.approx(running)


def test_nothing_is_shown_as_issued_while_a_condition_fails(three_periods):
    assert "earns no credits" in sentences.verdict(three_periods)
    assert "Issued" not in periods_table(three_periods)[0]


def test_periods_without_an_area_or_a_stock_have_no_credits():
    for options in ({"area": None}, {"unit": "g/kg"}):
        analysis = analysed_periods(PROJECT, **options)
        assert [period["issued"] for period in as_json(analysis)["periods"]] == [None] * 3
        assert len(periods_table(analysis)) == 3
        assert period_charts(analysis) == []


def test_the_report_and_the_workbook_hold_the_periods(three_periods):
    document = report(three_periods)
    body = html.unescape(document[document.index("<body>") :])
    for needed in (
        "2020 to 2025",
        "The running total",
        "rainfall (within 100 mm)",
        "highest earlier",
    ):
        assert needed in body
    heading, *rows = openpyxl.load_workbook(io.BytesIO(workbook(three_periods)))["Periods"].values
    issued = sum(row[heading.index("issued")] for row in rows)
    assert issued == pytest.approx(claim(three_periods).credits)


def test_the_command_prints_the_periods(three_periods, tmp_path, capsys):
    paths = {"project": [], "control": []}
    for site, campaigns in (("project", PROJECT), ("control", CONTROLS)):
        for year, values in zip(YEARS, campaigns, strict=True):
            path = tmp_path / f"{site}_{year}.csv"
            path.write_text(text(table(values)))
            paths[site].append(str(path))
    flags = ["--target", "soc", "--pair-by", "point", "--area", str(AREA)]
    main(["change", *paths["project"], "--control", *paths["control"], *flags])
    printed = " ".join(capsys.readouterr().out.split())
    for row in periods_table(three_periods):
        assert " ".join(" ".join(row.values()).split()) in printed


def test_a_short_permanence_lowers_australias_credits():
    century = admitted_periods(PROJECT, rule="accu")
    short = admitted_periods(PROJECT, rule="accu", permanence=25)
    assert claim(short).credits == pytest.approx(claim(century).credits * 0.75 / 0.95)
    assert "25 years" in remarks(short)[0]
    assert remarks(century) == []


def findings(analysis):
    return {finding.condition.topic: finding.met for finding in claim(analysis).findings}


def test_the_conditions_know_the_season_and_the_controls_carbon():
    same = analysed_periods(PROJECT[:2], CONTROLS[:2], dates=("2020-03-01", "2025-02-20"))
    assert findings(same)["Season"] is True
    assert findings(same)["Carbon on the controls"] is True
    other = analysed_periods(PROJECT[:2], CONTROLS[:2] + 10, dates=("2020-03-01", "2024-09-01"))
    assert findings(other)["Season"] is False
    assert findings(other)["Carbon on the controls"] is False


def test_the_conditions_know_the_reference_mass_and_the_cores():
    recipe = LabRecipe(**RECIPE, depth=30, reference_mass="lightest")
    met = findings(changed(*by_year(lab_campaigns(), 2020, 2025), lab=recipe))
    assert (met["Reference mass"], met["Length of the cores"]) == (None, True)


def test_an_imprecise_early_audit_is_no_failure():
    analysis = analysed_periods(stocks(0.5), pair_by=None)
    assert analysis.best.margin(0.90) > 2 * analysis.best.mean > 0
    assert findings(analysis)["Precision"] is None


START = 30 + 50 * NDVI


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (START, START + 2.5),
        (START.round(2), (START + 2.537).round(1)),
        (START.round(), (START + 2.5).round()),
        (START, START + 2.5 + np.linspace(0, 0.01, N)),
    ],
)
def test_paired_differences_that_are_all_the_same(before, after):
    analysis = analysed_periods([before, after])
    assert "changed by the same amount" in " ".join(analysis.warnings)
    assert "in doubt" in sentences.headline(analysis)


def test_identical_differences_in_one_period_or_within_strata():
    in_one_period = analysed_periods([PROJECT[0], PROJECT[0] + 2, PROJECT[2]])
    assert "2015 to 2020: Every revisited point" in " ".join(in_one_period.warnings)
    by_stratum = admitted_periods([PROJECT[0], PROJECT[0] + [1, 2, 5] * (N // 3)])
    assert "changed by the same amount" in " ".join(by_stratum.warnings)


@pytest.mark.parametrize("decimals", [0, 2])
def test_real_differences_are_not_taken_for_identical(decimals):
    assert not is_degenerate(analysed_periods(PROJECT[:2].round(decimals)).project[0])


def test_a_loss_that_was_made_good_is_not_named_as_outstanding():
    dates = (*YEARS, "2035")
    verdict = sentences.verdict(admitted_periods(stocks(4, -2, 5, -2), dates=dates))
    assert "After the loss from 2030 to 2035," in verdict
    verdict = sentences.verdict(admitted_periods(stocks(6, -3, 1, -2), dates=dates))
    assert "After the losses from 2020 to 2025 and from 2030 to 2035," in verdict


def test_the_headline_names_what_is_unknown_of_a_standard():
    verdict = sentences.verdict(admitted_periods(PROJECT, rule="accu"))
    assert "unknown here (control sites and soil mass)" in verdict


def test_precision_says_when_it_is_held_to_more_than_ten_years():
    unmet = claim(analysed_periods(PROJECT, rule="vm0042")).findings
    assert any("over all 15 years" in str(finding) for finding in unmet)


def test_a_campaign_that_is_a_multiple_of_the_last_gets_a_warning():
    copied = analysed_periods([PROJECT[0], (1.05 * PROJECT[0]).round(2)])
    assert "multiplied by one factor" in " ".join(copied.warnings)
    assert "multiplied" not in " ".join(analysed_periods(PROJECT).warnings)


def test_a_warning_of_revisited_controls_says_that_it_means_them():
    warnings = analysed_periods(PROJECT, stocks(0, 0, 0, seed=2), pair_by=None).warnings
    revisited = [warning for warning in warnings if "look revisited" in warning]
    assert [warning.startswith("On the control sites") for warning in revisited] == [False, True]
