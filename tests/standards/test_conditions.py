from dataclasses import fields, replace

import pytest
from scipy import stats

from mrvcore.report.conditions import conditions_table
from mrvcore.standards.rules import RULES
from mrvcore.standards.survey import StartingCarbon, Survey, admitted

VERRA = RULES["vm0042"]
TOO_WIDE = 4.001 / stats.t.ppf(0.95, 100)
SOUND = Survey(
    strata=4,
    fewest_in_stratum=3,
    has_controls=True,
    control_sites=3,
    controls_in_strata=True,
    starting_carbon=StartingCarbon(1.5, 1.6, "%", p_value=0.1, is_content=True),
    equivalent_mass=True,
    covers_densest=True,
    depth=30,
    core_depth=31,
    season_gap=46,
    increments=2,
    years=5,
    model_assisted=False,
    change=2,
    standard_error=2,
    df=100,
)


def topics(rule, survey, met):
    return [finding.condition.topic for finding in rule.assess(survey) if finding.met is met]


def test_a_survey_at_every_limit_is_admitted():
    assert admitted(VERRA.assess(SOUND)) is True


@pytest.mark.parametrize(
    ("fault", "failed"),
    [
        ({"strata": 1}, ["Strata"]),
        ({"fewest_in_stratum": 2}, ["Samples in a stratum"]),
        (
            {"has_controls": False},
            ["Control sites", "Strata of the controls", "Carbon on the controls"],
        ),
        ({"control_sites": 2}, ["Control sites"]),
        ({"controls_in_strata": False}, ["Strata of the controls"]),
        ({"equivalent_mass": False}, ["Soil mass", "Reference mass"]),
        ({"starting_carbon": StartingCarbon(1.5, 2, "%", 0.099, True)}, ["Carbon on the controls"]),
        ({"core_depth": 30}, ["Length of the cores"]),
        ({"season_gap": 93}, ["Season"]),
        ({"depth": 29}, ["Depth"]),
        ({"increments": 1}, ["Depth increments"]),
        ({"years": 5.5}, ["Re-measurement"]),
        ({"is_plan": True, "standard_error": TOO_WIDE}, ["Precision"]),
        ({"is_plan": True, "years": 5.1}, ["Re-measurement"]),
        ({"years": 10, "longest_interval": 5}, ["Precision"]),
    ],
)
def test_each_fault_fails_its_own_condition(fault, failed):
    survey = replace(SOUND, **fault)
    assert topics(VERRA, survey, False) == failed
    assert admitted(VERRA.assess(survey)) is False


@pytest.mark.parametrize(
    ("doubt", "topic"),
    [
        ({"standard_error": TOO_WIDE}, "Precision"),
        ({"change": -2}, "Precision"),
        ({"covers_densest": False}, "Reference mass"),
        ({"season_gap": 60}, "Season"),
        ({"years": 5.1, "standard_error": 1}, "Re-measurement"),
    ],
)
def test_what_a_verifier_may_yet_allow_is_unknown(doubt, topic):
    survey = replace(SOUND, **doubt)
    assert topics(VERRA, survey, None) == [topic]
    assert topics(VERRA, survey, False) == []


@pytest.mark.parametrize(
    "fact",
    [
        f.name
        for f in fields(Survey)
        if f.name not in ("longest_interval", "is_plan", "draws_fields")
    ],
)
def test_a_fact_that_is_not_known_neither_passes_nor_fails(fact):
    in_fields = replace(SOUND, draws_fields=True, stratified_in_fields=True)
    assert admitted(VERRA.assess(in_fields)) is True
    assert admitted(VERRA.assess(replace(in_fields, **{fact: None}))) is None


def test_a_series_is_held_to_its_longest_interval():
    assert "Re-measurement" in topics(VERRA, replace(SOUND, years=10), False)
    series = replace(SOUND, years=10, longest_interval=5)
    assert "Re-measurement" in topics(VERRA, series, True)


def test_the_standards_differ_on_the_map_and_on_strata():
    mapped = replace(SOUND, model_assisted=True, strata=2)
    assert topics(VERRA, mapped, None) == ["The map"]
    assert admitted(RULES["gold-standard"].assess(mapped)) is True
    assert topics(RULES["accu"], mapped, False) == ["Strata"]
    assert admitted(RULES["crcf"].assess(mapped)) is None


def test_hearsay_is_labelled():
    assert all("second-hand" in finding.sentence for finding in RULES["accu"].assess(SOUND))
    assert not any("second-hand" in finding.sentence for finding in VERRA.assess(SOUND))


def test_verra_enlarges_a_loss_by_the_share_that_it_takes_off_a_gain():
    counted = VERRA.counted_loss(-10, 2, 1e9)
    assert counted == pytest.approx(-10 * (1 + VERRA.deduction(10, 2, 1e9)))
    assert RULES["accu"].counted_loss(-10, 2, 50) == -10


def test_the_table_puts_failures_first_and_names_sources():
    rows = conditions_table(RULES["vm0042"].assess(Survey(strata=5, years=10)))
    assert [row["Status"] for row in (rows[0], rows[1], rows[-1])] == ["not met", "unknown", "met"]
    assert rows[-1]["Source"] == "VM0042 v2.2, section 8.2.1.2 (read)"
