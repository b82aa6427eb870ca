import re
from dataclasses import replace

import numpy as np
import pytest

from mrvcore.economics import Scenario, advise
from mrvcore.economics.assumptions.scenario import INPUTS
from mrvcore.economics.optimum.alternatives import recommend
from mrvcore.economics.risk.simulated_projects import simulate_risk
from mrvcore.economics.sensitivity import what_ifs
from mrvcore.errors import InputError
from mrvcore.standards import conditions
from mrvcore.standards.rule import Rule
from mrvcore.standards.rules import RULES
from tests.economics.cases import LONG_LIFE, random_scenario


@pytest.mark.parametrize("seed", range(25))
def test_the_recommendation_is_admitted_affordable_and_the_best_such(seed):
    advice = advise(random_scenario(seed))
    chosen = advice.proposal
    assert chosen.cost <= (advice.scenario.budget or np.inf)
    assert all(finding.met is not False for finding in chosen.findings)
    rivals = [a.proposal for a in advice.ranking if advice.standing(a) == "admitted" and a.proposal]
    assert all(rival.npv <= chosen.npv for rival in rivals)


def test_the_default_has_no_warning():
    assert advise(Scenario()).warnings == ()


def test_a_budget_caps_the_advice_and_says_what_that_costs():
    advice = advise(Scenario(budget=100_000))
    assert 99_600 < advice.recommendation.cost <= 100_000
    assert "spending 167,000 EUR would net" in advice.notes[0]


def test_the_precision_floor_is_no_gate_at_an_audit():
    advice = advise(Scenario(budget=45_000))
    risk = simulate_risk(advice.proposal)
    assert risk.chance_of_imprecision > risk.chance_of_loss + 0.1
    assert "fail" not in " ".join([advice.summary, *advice.notes])
    assert "cut the chance of a loss to 15 %" in advice.notes[0]


def test_five_years_are_the_first_period_of_a_longer_life():
    advice = advise(Scenario())
    assert "in the first 5 years" in advice.summary
    assert "20 to 100 years" in advice.notes[-1]


@pytest.mark.parametrize(
    ("inputs", "is_allowed"),
    [
        ({"crediting_years": 15}, False),
        ({"crediting_years": 20}, True),
        ({"crediting_years": 105}, False),
        ({"crediting_years": 20, "rule": "gold-standard"}, True),
        ({"crediting_years": 25, "rule": "gold-standard"}, False),
        ({"crediting_years": 30, "rule": "accu"}, True),
        ({"crediting_years": 30, "rule": "accu", "permanence": 25}, False),
    ],
)
def test_a_life_outside_the_standards_range_is_named(inputs, is_allowed):
    warnings = " ".join(advise(Scenario(**inputs)).warnings)
    assert ("A crediting period of" in warnings) != is_allowed


def test_a_short_permanence_costs_a_further_fifth():
    short = Scenario(rule="accu", buffer=0.05, permanence=25)
    assert recommend(short).outcome == recommend(Scenario(rule="accu", buffer=0.25)).outcome
    assert recommend(Scenario(permanence=25)).outcome == recommend(Scenario()).outcome


def test_the_planner_keeps_to_a_standards_own_minimum_for_a_stratum(monkeypatch):
    strict = Rule("Strict", 0.6, "", conditions=(conditions.stratum_size(12, ""),))
    monkeypatch.setitem(RULES, "crcf", strict)
    tiny = recommend(Scenario(rule="crcf", sampling="strata", area=1.234))
    assert tiny.n == 12 * tiny.strata


def test_the_budget_from_which_a_plan_pays():
    scenario = Scenario(rule="gold-standard", budget=20_000)
    least = float(re.search(r"budget of ([\d,]+)", advise(scenario).summary)[1].replace(",", ""))
    enough, short = (recommend(replace(scenario, budget=b)).npv for b in (least, least - 1000))
    assert enough > 0 >= short


def test_a_fixed_choice_is_kept_and_priced():
    advice = advise(Scenario(fix="design"))
    assert advice.recommendation.title == "New points: strata cut from the map"
    assert "fixed cost 197,000 EUR" in advice.notes[0]
    fixed = advise(Scenario(fix="cores,n", n=300, cores=4, control_n=200)).recommendation
    assert (fixed.n, fixed.cores, fixed.control_n) == (300, 4, 200)


@pytest.mark.parametrize("budget", [None, 200_000])
def test_at_its_worth_the_map_is_just_bought(budget):
    scenario = Scenario(fix="design", budget=budget)
    worth = advise(scenario).map_values["independent"].worth
    assert recommend(replace(scenario, map_price=0.99 * worth)).uses_map
    assert not recommend(replace(scenario, map_price_per_ha=1.01 * worth / 5000)).uses_map


def test_the_advice_flips_at_the_correlation_that_it_names():
    scenario = Scenario(r2=0, strata_r2=0.4)
    flip = advise(scenario).flip_correlation
    assert f"correlate by {flip:.2f} or more" in " ".join(advise(scenario).notes)
    assert recommend(replace(scenario, correlation=flip)).revisits
    assert not recommend(replace(scenario, correlation=flip - 0.01)).revisits


@pytest.mark.parametrize(
    ("inputs", "said"),
    [
        ({"control_n": 30}, "It takes 17 more, which is 47"),
        ({"n": 30, "fix": "n"}, "With 30 samples"),
        ({"budget": 20_000}, "The cheapest that does costs 41,000 EUR"),
        ({"budget": 20_000, "rule": "gold-standard"}, "No plan pays within 20,000 EUR. One does"),
        ({"budget": 5000, "area": 100}, "none would pay at any budget"),
        ({"n": 2000, "fix": "n", "budget": 100_000}, "At most 440 will do"),
        ({"years": 10}, "at least every 5 years"),
        ({"strata": 1}, "2 strata or more"),
        ({"sampling": "simple"}, "not admitted"),
        ({"control_n": 20, "n": 20, "fix": "n", "years": 7}, "that you set"),
    ],
)
def test_where_no_plan_works_the_remedy_does(inputs, said):
    advice = advise(Scenario(**inputs))
    assert advice.recommendation is None
    assert said in advice.summary
    changes = {name: v for remedy in advice.remedies for name, v in remedy.changes.items()}
    assert advise(Scenario(**inputs | changes)).recommendation == advice.proposal is not None


def test_the_remedies_are_the_least_that_work():
    assert recommend(Scenario(control_n=47)).npv > 0
    assert recommend(Scenario(budget=41_000))
    assert recommend(Scenario(budget=40_700)) is None


def test_a_project_that_loses_is_told_what_would_pay():
    farm = Scenario(area=50, variance=150)
    assert "from 67.7 EUR per t CO2e, from 84.7 ha" in advise(farm).summary
    assert recommend(replace(farm, area=84.7)).npv > 0 > recommend(replace(farm, area=84)).npv


def test_an_implausible_input_is_named():
    assert "Sequestration rate, t C/ha/yr is 3" in advise(Scenario(rate=3)).warnings[0]
    assert not advise(Scenario(price=6000, cost=15_000, currency="JPY")).warnings


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("rate", "0,3", 0.3),
        ("budget", "150,000", 150_000),
        ("buffer", "15 %", 0.15),
        ("budget", "€150k", 150_000),
        ("budget", "1,5 M EUR", 1_500_000),
        ("area", "4 000 ha", 4000),
        ("n", "1 200", 1200),
    ],
)
def test_numbers_are_read_as_meant(name, text, value):
    assert INPUTS[name].read(text) == value
    assert text == "€150k" or INPUTS[name].parse(text) == value


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [("area", "4.000", "4000 or 4"), ("n", "40,5", "whole"), ("price", "nan", "must be a number")],
)
def test_numbers_that_cannot_be_read_are_refused(name, text, cause):
    with pytest.raises(InputError, match=cause):
        INPUTS[name].read(text)


def test_sensitivities_agree_with_planning_afresh():
    scenario = Scenario(**LONG_LIFE, map_price_per_ha=2, sampling="map-strata", fix="design,cores")
    proposal = recommend(scenario)
    assert what_ifs.value_curve(proposal)[1].max() == pytest.approx(proposal.npv, rel=1e-3)
    assert what_ifs.tornado(proposal)["price"][1] == recommend(replace(scenario, price=48)).npv
    surface = what_ifs.value_surface(proposal)
    corner = replace(scenario, area=surface.areas[-2], price=surface.prices[-1])
    assert surface.values[-2, -1] == pytest.approx(recommend(corner).npv, rel=1e-4)
    assert surface.values[0, 0] == 0


def test_no_note_urges_revisits_on_a_user_who_ruled_them_out():
    assert "Revisiting pays" in " ".join(advise(Scenario()).notes)
    new_points = advise(Scenario(design="independent", fix="design"))
    assert "Revisiting pays" not in " ".join(new_points.notes)
