"""Sentences that stand side by side must agree, and no advice may rest on impossible inputs."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from mrvcore.economics import Scenario, advise
from mrvcore.economics.assumptions.scenario import INPUTS
from mrvcore.economics.assumptions.soil import TYPICAL_VARIANCES
from mrvcore.economics.risk.simulated_projects import simulate_risk
from mrvcore.explain.planning.business_case import key_figures
from mrvcore.explain.planning.risk import risk_findings
from mrvcore.report.plan_json import plan_json

PROJECTS = [
    {"area": 50},
    {"area": 300, "crediting_years": 20, "farmer_payment": 20},
    {"rate": 0.05, "crediting_years": 25},
    {"rate": 0.05, "crediting_years": 100},
    {"price": 3, "crediting_years": 40, "discount": 0.1},
    {"area": 100, "rate_high": 1.5, "price_high": 200},
]


@pytest.mark.parametrize("rule", INPUTS["rule"].choices)
def test_no_verdict_stands_beside_a_risk_that_says_otherwise(rule):
    verdicts = set()
    for variance, project in product(TYPICAL_VARIANCES.values(), PROJECTS):
        advice = advise(Scenario(rule=rule, variance=variance, **project))
        proposal = advice.proposal
        risk = simulate_risk(proposal)
        says_no = "No plan makes" in advice.decision
        assert says_no == advice.notes[0].startswith("Do not start")
        verdicts.add(says_no)
        if says_no:
            assert risk.chance_of_loss >= 0.5
            assert risk.median <= 0
            beside = [key_figures(proposal)[0].note, *risk_findings(advice.scenario, proposal)]
            assert not any("90 % range" in text or "Nine projects" in text for text in beside)
        elif risk.chance_of_loss >= 0.5 or proposal.npv <= 0:
            assert "chance of a loss" in advice.decision
    assert verdicts == {True, False}


def test_a_lucky_end_above_all_the_carbon_is_named():
    def findings(**inputs):
        advice = advise(Scenario(**inputs))
        return " ".join(risk_findings(advice.scenario, advice.proposal))

    assert "is worth 917,000 EUR" in findings(rule="accu", rate=0.05, crediting_years=25)
    assert "All the carbon" not in findings(area=1e6)


def test_cores_cannot_average_away_more_than_there_is():
    scenario = Scenario(area=1664, variance=77, correlation=0.95)
    survey = advise(scenario).recommendation
    residual = 77 * (1 - 0.95)
    assert survey.cores == 1
    assert survey.outcome.se == pytest.approx(
        np.sqrt(2 * residual * (1 / survey.n + 1 / survey.control_n))
    )
    assert "contradict" in " ".join(plan_json(scenario)["warnings"])

    fixed = advise(replace(scenario, cores=14, fix="cores"))
    assert fixed.recommendation.cores == 14
    assert "too good to be true" in fixed.warnings[0]


def test_a_map_cannot_be_better_than_the_correlation_allows():
    advice = advise(Scenario(r2=0.8, correlation=0.3))
    assert "at least 0.8, not 0.3" in advice.warnings[0]
    assert not advice.recommendation.uses_map
    assert "worth up to" not in " ".join(advice.notes)
    standings = {option.title: advice.standing(option) for option in advice.ranking}
    assert standings["New points: strata cut from the map"].startswith("not advised")


def test_the_correlation_has_no_bearing_once_revisits_are_ruled_out():
    advice = advise(Scenario(r2=0.8, correlation=0.3, fix="design"))
    assert advice.recommendation.uses_map
    assert not advice.warnings
