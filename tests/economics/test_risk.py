from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from mrvcore.economics import Proposal, Scenario
from mrvcore.economics.assumptions.choices import PLANNED_DESIGNS
from mrvcore.economics.assumptions.scenario import INPUTS
from mrvcore.economics.formula.model import PlanningModel
from mrvcore.economics.optimum.alternatives import recommend
from mrvcore.economics.risk.decision_uncertainty import (
    NO_PROJECT,
    best_choices,
    decision_uncertainty,
)
from mrvcore.economics.risk.input_uncertainty import draw_inputs, wide_ranges
from mrvcore.economics.risk.simulated_projects import PROJECTS, simulate_risk, swings
from mrvcore.economics.sensitivity.switching_values import switching_correlation
from tests.economics.cases import LONG_LIFE, monitored_project

DOUBTFUL = Scenario(**wide_ranges(Scenario()))


def close_to(share, count=PROJECTS):
    return pytest.approx(share, abs=4 * np.sqrt(share * (1 - share) / count))


@pytest.mark.parametrize("sampling", PLANNED_DESIGNS)
@pytest.mark.parametrize("inputs", [{}, LONG_LIFE | {"design": "paired", "cores": 3}])
def test_with_no_doubt_and_a_small_deduction_it_agrees_with_the_formula(sampling, inputs):
    proposal = Proposal(PlanningModel(Scenario(variance=150, **inputs), sampling), 4000, 3000)
    risk = simulate_risk(proposal)
    assert proposal.outcome.deduction < 0.1
    assert risk.mean == pytest.approx(proposal.npv, abs=4 * risk.values.std() / np.sqrt(PROJECTS))
    assert risk.chance_of_over_crediting == close_to(1 / 3)


def sold_by_hand(periods):
    """The ledger in a plain loop, for VM0042 on 5,000 ha. Each period is an Estimate."""
    running = mark = 0.0
    for period in periods:
        margin = stats.t.ppf(2 / 3, period.df) * period.standard_error
        if period.mean < 0:
            running += period.mean - margin
        else:
            running += max(period.mean - margin, 0)
        mark = max(mark, running)
    bought_back = min(mark - running, mark)
    return (mark - bought_back) * 5000 * 44 / 12 * 0.88


@pytest.mark.parametrize(("points", "periods"), [("paired", 1), ("paired", 4), ("independent", 3)])
def test_it_agrees_with_projects_that_run_the_real_estimators(points, periods):
    scenario = Scenario(design=points, strata=3, variance=150, crediting_years=5 * periods)
    proposal = Proposal(PlanningModel(scenario, "strata"), 45, 30)
    rng = np.random.default_rng(1)
    count = 400
    projects = [monitored_project(scenario, 45, 30, rng) for _ in range(count)]
    costs = (periods + 1) * proposal.campaign_cost
    values = np.array([sold_by_hand(project) * 40 - costs for project in projects])
    imprecise = [
        any(stats.t.ppf(0.95, p.df) * p.standard_error > 2 * p.mean for p in project)
        for project in projects
    ]

    risk = simulate_risk(proposal, projects=100_000)
    assert values.mean() == pytest.approx(risk.mean, abs=4 * values.std() / np.sqrt(count))
    assert np.mean(values < 0) == close_to(risk.chance_of_loss, count)
    assert np.mean(values > risk.likely_range[1]) == close_to(0.05, count)
    assert np.mean(imprecise) == close_to(risk.chance_of_imprecision, count)


def test_a_noisy_survey_does_not_sell_its_noise():
    scenario = Scenario(rule="accu", buffer=0.05, rate=0.05, crediting_years=25)
    risk = simulate_risk(recommend(scenario))
    assert risk.median < 0
    assert risk.chance_of_loss > 0.5


def test_the_errors_of_the_middle_campaigns_cancel():
    one, four = (
        simulate_risk(
            Proposal(PlanningModel(Scenario(crediting_years=life), "strata"), 30_000, 30_000)
        )
        for life in (5, 20)
    )
    assert four.values.std() == pytest.approx(one.values.std(), rel=4 / np.sqrt(PROJECTS))


def test_a_project_at_break_even_loses_half_of_the_time():
    even = Scenario(variance=150, fixed_costs=recommend(Scenario(variance=150)).npv)
    assert simulate_risk(recommend(even)).chance_of_loss == close_to(0.5)


def test_the_ends_of_a_range_are_its_5th_and_95th_percentiles():
    for name, values in draw_inputs(DOUBTFUL, PROJECTS, np.random.default_rng(1)).items():
        low, high = DOUBTFUL.ends(name)
        for value, share in ((low, 0.05), (getattr(DOUBTFUL, name), 0.5), (high, 0.95)):
            assert np.mean(values < value) == close_to(share)


def test_the_typical_value_ranks_surveys_as_the_advice_does():
    plans = [recommend(Scenario(budget=budget)) for budget in (41_000, 70_000, None)]
    medians = [simulate_risk(plan).median for plan in plans]
    assert medians == sorted(medians)


def test_a_range_reaches_the_value_that_was_planned_on():
    proposal = recommend(Scenario(price=100, price_low=20, price_high=60))
    low, high = simulate_risk(proposal).likely_range
    assert low < proposal.npv < high


def test_a_rate_may_turn_out_negative():
    proposal = recommend(Scenario(area=1e7, rate_low=0, rate_high=0.8))
    assert simulate_risk(proposal).chance_of_loss > 0.05


def test_the_doubt_that_matters_follows_the_design():
    revisited, new = (swings(recommend(replace(DOUBTFUL, fix=fix))) for fix in ("", "design"))
    assert np.ptp(revisited["r2"]) == 0 < np.ptp(revisited["correlation"])
    assert np.ptp(new["correlation"]) == 0 < np.ptp(new["r2"])
    assert next(iter(swings(recommend(Scenario(price_low=5, price_high=200))))) == "price"


@pytest.mark.parametrize("inputs", [{"budget": 120_000}, {"area": 200}, {"rule": "gold-standard"}])
def test_knowing_the_truth_chooses_as_planning_afresh_does(inputs):
    scenario = replace(DOUBTFUL, correlation=0.4, correlation_low=0.05, strata_r2=0.3, **inputs)
    truths = draw_inputs(scenario, 40, np.random.default_rng(1))
    afresh = [
        recommend(
            replace(scenario, **{n: max(v[row, 0], INPUTS[n].low) for n, v in truths.items()})
        )
        for row in range(40)
    ]
    titles = [p.title if p and p.npv > 0 else NO_PROJECT for p in afresh]
    assert best_choices(scenario, truths)[0] == titles
    assert len(set(titles)) > 1


def test_knowing_the_truth_passes_over_designs_that_a_fixed_n_is_too_small_for():
    known = decision_uncertainty(Scenario(rule="crcf", n=7, fix="n", variance=2, rate_low=0.3))
    assert known.shares == {"Revisit: no strata, no map": 1}


def test_the_recommendation_changes_as_often_as_the_correlation_is_below_its_flip():
    assert decision_uncertainty(Scenario()) is None
    scenario = Scenario(r2=0, strata_r2=0.4, core_sd=0)
    flip = switching_correlation(scenario)
    ranged = replace(scenario, correlation_low=flip - 0.005, correlation_high=0.8)
    known = decision_uncertainty(ranged)
    assert known.chance_of_change == close_to(0.05, 500)
