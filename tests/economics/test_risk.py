from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from mrvcore.economics import Proposal, Scenario
from mrvcore.economics.choice import recommend
from mrvcore.economics.designs import DESIGNS
from mrvcore.economics.doubt import draw_truths, wide_ranges
from mrvcore.economics.hindsight import NO_PROJECT, best_choices, hindsight
from mrvcore.economics.model import Model
from mrvcore.economics.risk import PROJECTS, simulate_risk, swings
from mrvcore.economics.scenario import INPUTS
from tests.economics.cases import LONG_LIFE, Soil

DOUBTFUL = Scenario(**wide_ranges(Scenario()))


def close_to(share, count=PROJECTS):
    return pytest.approx(share, abs=4 * np.sqrt(share * (1 - share) / count))


@pytest.mark.parametrize("sampling", DESIGNS)
@pytest.mark.parametrize("inputs", [{}, LONG_LIFE | {"design": "paired", "cores": 3}])
def test_with_no_doubt_and_a_small_deduction_it_agrees_with_the_formula(sampling, inputs):
    proposal = Proposal(Model(Scenario(variance=150, **inputs), sampling), 4000, 3000)
    risk = simulate_risk(proposal)
    assert proposal.outcome.deduction < 0.1
    assert risk.mean == pytest.approx(proposal.npv, abs=4 * risk.values.std() / np.sqrt(PROJECTS))
    assert risk.chance_of_over_crediting == close_to(1 / 3)


def test_it_agrees_with_projects_that_run_the_real_estimators():
    s, count = Scenario(design="paired", strata=3, variance=150, r2_change=0.4, cores=2), 1500
    proposal = Proposal(Model(s, "strata-regression"), 45, 30)
    soil = Soil(s, proposal.sampling, np.random.default_rng(1))
    changes = [soil.change(45, 30) for _ in range(count)]
    measured, se, df = np.array([(2 + c.mean, c.standard_error, c.df) for c in changes]).T
    failed = stats.t.ppf(0.95, df) * se > 2 * measured
    credited = np.where(failed, 0, measured - stats.t.ppf(2 / 3, df) * se)
    values = credited * 5000 * 44 / 12 * 0.88 * 40 - proposal.cost
    risk = simulate_risk(proposal, projects=100_000)
    assert failed.mean() == close_to(risk.chance_of_imprecision, count)
    assert values.mean() == pytest.approx(risk.mean, abs=4 * values.std() / np.sqrt(count))
    assert np.mean(values > risk.likely_range[1]) == close_to(0.05, count)


def test_the_errors_of_the_middle_campaigns_cancel():
    one, four = (
        simulate_risk(Proposal(Model(Scenario(crediting_years=life), "strata"), 30_000, 30_000))
        for life in (5, 20)
    )
    assert four.values.std() == pytest.approx(one.values.std(), rel=4 / np.sqrt(PROJECTS))


def test_a_project_at_break_even_loses_half_of_the_time():
    even = Scenario(variance=150, fixed_costs=recommend(Scenario(variance=150)).npv)
    assert simulate_risk(recommend(even)).chance_of_loss == close_to(0.5)


def test_the_ends_of_a_range_are_its_5th_and_95th_percentiles():
    for name, values in draw_truths(DOUBTFUL, PROJECTS, np.random.default_rng(1)).items():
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
def test_hindsight_chooses_as_planning_afresh_does(inputs):
    scenario = replace(DOUBTFUL, correlation=0.3, correlation_low=0.05, **inputs)
    truths = draw_truths(scenario, 40, np.random.default_rng(1))
    afresh = [
        recommend(
            replace(scenario, **{n: max(v[row, 0], INPUTS[n].low) for n, v in truths.items()})
        )
        for row in range(40)
    ]
    titles = [p.title if p and p.npv > 0 else NO_PROJECT for p in afresh]
    assert best_choices(scenario, truths)[0] == titles
    assert len(set(titles)) > 1


def test_hindsight_passes_over_designs_that_a_fixed_n_is_too_small_for():
    known = hindsight(Scenario(rule="crcf", n=7, fix="n", variance=2, rate_low=0.3))
    assert known.shares == {"Revisit: no strata, no map": 1}


def test_the_recommendation_changes_as_often_as_the_correlation_is_below_its_flip():
    assert hindsight(Scenario()) is None
    known = hindsight(Scenario(correlation_low=0.185, correlation_high=0.8))
    assert known.chance_of_change == close_to(0.05, 500)
