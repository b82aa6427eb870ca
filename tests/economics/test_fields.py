"""Plans that draw fields first, and that count their control sites."""

from dataclasses import replace

import numpy as np
import pytest

from mrvcore import InputError
from mrvcore.economics import Proposal, Scenario, advise
from mrvcore.economics.assumptions.presets import AGGREGATOR
from mrvcore.economics.formula.cash_flow import present_value
from mrvcore.economics.formula.model import PlanningModel, SampleSizes
from mrvcore.economics.optimum.alternatives import recommend
from mrvcore.economics.optimum.optimiser import Optimiser
from mrvcore.economics.risk.simulated_projects import PROJECTS, simulate_risk
from mrvcore.explain.planning.clusters import notes_on_clusters, sites_or_points


def test_the_standard_error_of_potash_and_others():
    """Their R code gives this at its defaults, with single cores."""
    scenario = Scenario(
        design="paired",
        variance=100,
        correlation=0.71875,
        lab_error=2,
        fields=10_000,
        points_per_field=25,
    )
    se, _ = PlanningModel(scenario, "strata").precision(SampleSizes(12_500, 12_500, 500))
    assert se == pytest.approx(0.1228006515)


def test_the_fields_entered_against_draws():
    model = PlanningModel(Scenario(fields=200, points_per_field=2), "strata")
    draws = np.random.default_rng(1).integers(200, size=(2000, 300))
    entered = np.array([len(np.unique(survey)) for survey in draws])
    error = entered.std() / np.sqrt(len(entered))
    assert model.fields_entered(600) == pytest.approx(entered.mean(), abs=4 * error)


def test_the_best_points_in_a_field_are_near_the_textbook_optimum():
    scenario = Scenario(**AGGREGATOR | {"fields": 10**6}, fix="cores", field_sd=1.2)
    between = 1.2**2 * 5
    within = 2 * 500 * 0.3 - between
    optimum = np.sqrt(within / between * 400 / 35)
    survey = recommend(scenario)
    assert survey.points_per_field == pytest.approx(optimum, rel=0.12)
    assert survey.control_n / survey.control_sites == pytest.approx(optimum, rel=0.12)


@pytest.mark.parametrize("seed", range(12))
def test_the_search_finds_what_trying_every_size_finds(seed):
    rng = np.random.default_rng(seed)
    scenario = Scenario(
        area=rng.uniform(200, 700),
        variance=rng.uniform(40, 120),
        design=str(rng.choice(["paired", "independent"])),
        strata=2,
        fields=int(rng.choice([20, 200, 2000])),
        field_cost=rng.uniform(50, 400),
        field_sd=rng.uniform(0.3, 1),
        field_share=rng.uniform(0.05, 0.3),
    )
    budget = rng.choice([np.inf, 50_000])
    model = PlanningModel(scenario, "strata")
    best = Optimiser(budget=None if np.isinf(budget) else budget).best(model)

    highest = -np.inf
    clusters, control_n, sites = np.ix_(
        np.arange(6, 70, 2), np.arange(6, 140, 4), np.arange(3, 40, 2)
    )
    for m in range(1, 9):
        tried = model.over(points_per_field=m)
        sizes = SampleSizes(clusters * m, control_n, np.minimum(sites, control_n))
        precision = tried.precision(sizes)
        values = present_value(
            tried, tried.uncapped_credits(*precision), tried.campaign_cost(sizes)
        )
        allowed = (tried.imprecision(*precision) <= 1) & (tried.cost(sizes) <= budget)
        highest = max(highest, values[allowed].max(initial=-np.inf))
    if best is None:
        assert highest == -np.inf
    else:
        assert best.cost <= budget
        assert best.npv >= highest - 0.01 * best.cost


def test_an_aggregator_is_told_its_fields_points_and_sites():
    advice = advise(Scenario(**AGGREGATOR))
    survey = advice.recommendation
    assert survey.n == survey.field_draws * survey.points_per_field
    assert survey.design.points_per_field == survey.points_per_field > 1
    assert f"take {survey.points_per_field} points" in advice.summary
    assert f"keep {survey.control_sites} control sites" in advice.summary
    assert not advice.warnings


def test_with_no_fields_one_line_gives_the_figure_for_three_sites():
    notes = " ".join(advise(Scenario()).notes)
    assert "would be 1.36 t C/ha and not 1.20" in notes


def test_on_few_sites_more_sites_beat_more_points():
    text = sites_or_points(recommend(Scenario(control_sites=3, field_sd=1, area=50_000, rate=1)))
    points, sites = (float(part.split(",")[0]) for part in text.split("make it ")[1:])
    assert sites < points


def test_a_map_of_the_pattern_inside_fields_buys_little():
    notes = " ".join(advise(Scenario(**AGGREGATOR, fix="design")).notes)
    assert "inside fields buys little" in notes


def test_fixed_numbers_are_kept():
    scenario = Scenario(**AGGREGATOR, points_per_field=4, control_sites=14, n=480, fix="n")
    survey = recommend(scenario)
    assert (survey.field_draws, survey.points_per_field, survey.control_sites) == (120, 4, 14)
    assert survey.instruction.startswith("Visit 120 of your 900 fields")
    assert recommend(replace(scenario, points_per_field=0, n=481)).points_per_field in (1, 13)


def test_too_few_control_sites_get_a_remedy():
    advice = advise(Scenario(control_sites=2))
    assert advice.recommendation is None
    assert advice.remedies[0].action == "Keep 3 control sites"


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"control_sites": 1}, "two or more"),
        ({"control_sites": 30, "control_n": 20}, "cannot cover"),
        ({"fields": 90, "points_per_field": 3, "n": 100, "fix": "n"}, "whole fields"),
    ],
)
def test_counts_that_do_not_fit_together_are_refused(inputs, cause):
    with pytest.raises(InputError, match=cause):
        Scenario(**inputs)


def test_fields_cannot_differ_more_than_points_do():
    advice = advise(Scenario(**AGGREGATOR, variance=100, field_sd=4, fix="design", design="paired"))
    survey = advice.proposal
    assert any("whole fields would differ" in text for text in advice.warnings)
    assert survey.outcome.se**2 >= 80 / survey.field_draws


def test_what_fields_gain_in_one_period_is_not_undone_in_the_next():
    """Campaign errors cancel over the periods, and the differences between fields add up."""

    def spread_of_the_total(periods):
        scenario = Scenario(
            design="paired", variance=5, rate=1, crediting_years=5 * periods, fields=900
        )
        model = PlanningModel(scenario, "strata").over(points_per_field=1000)
        return simulate_risk(Proposal(model, 100_000, 100_000, 100)).values.std()

    assert spread_of_the_total(4) == pytest.approx(
        2 * spread_of_the_total(1), rel=4 / np.sqrt(PROJECTS)
    )


@pytest.mark.parametrize(("fields", "words"), [(1, "in your one field"), (8, "all of your 8")])
def test_a_plan_that_enters_every_field_says_so(fields, words):
    plan = recommend(Scenario(fields=fields, field_cost=400, cost=35))
    assert words in plan.instruction
    assert ("Larger fields" in " ".join(notes_on_clusters(plan))) == (fields > 1)


def test_a_choice_that_fails_only_for_the_budget_names_the_budget():
    costs = {"field_cost": 400, "cost": 35, "budget": 60_000}
    scenario = Scenario(area=35_000, fields=900, design="independent", fix="design", **costs)
    assert "within 60,000 EUR with the kind of points" in advise(scenario).summary
