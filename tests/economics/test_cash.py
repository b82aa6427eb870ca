from dataclasses import replace

import pytest

from mrvcore.economics import Proposal, Scenario, advise
from mrvcore.economics.formula.model import PlanningModel
from mrvcore.economics.optimum.alternatives import recommend
from mrvcore.economics.sensitivity.intervals import by_interval
from tests.economics.cases import LONG_LIFE


def test_one_interval_with_nothing_else_is_the_profit():
    proposal = recommend(Scenario(fixed_costs=5000))
    assert proposal.cash_flow.npv == pytest.approx(proposal.outcome.profit)


def test_twenty_years_by_hand():
    proposal = Proposal(
        PlanningModel(Scenario(**LONG_LIFE, map_price=15_000), "map-strata"), 900, 800
    )
    credits, campaign = proposal.outcome.credits, 170_000
    sale = credits * 40 * 0.7 - campaign - 25_000
    nets = [-campaign - 75_000, *(-50_000 + sale * (year % 5 == 0) for year in range(1, 21))]
    cash = proposal.cash_flow
    assert [year.net for year in cash.years] == pytest.approx(nets)
    assert cash.npv == pytest.approx(sum(net / 1.08**year for year, net in enumerate(nets)))
    assert proposal.npv == pytest.approx(cash.npv)
    assert cash.payback_year == min(
        y for y in range(21) if all(sum(nets[: k + 1]) >= 0 for k in range(y, 21))
    )
    assert cash.most_at_risk == pytest.approx(
        max(credits * 28 * (year % 5 == 0 < year) - sum(nets[: year + 1]) for year in range(21))
    )
    assert cash.cost_per_credit == pytest.approx(40 - sum(nets) / (4 * credits))


def test_campaigns_may_fall_between_year_ends():
    cash = recommend(Scenario(years=2.5, crediting_years=8, farmer_payment=1)).cash_flow
    assert [year.year for year in cash.years if year.sampling] == [0, 2.5, 5, 7.5]
    assert sum(year.farmer_payment for year in cash.years) == 7.5 * 5000


def test_the_size_follows_the_present_value():
    assert recommend(Scenario(discount=0.1, farmer_share=0.5)).n < 0.6 * recommend(Scenario()).n


def test_the_break_even_price():
    proposal = recommend(Scenario(**LONG_LIFE))
    priced = replace(proposal.model.scenario, price=proposal.break_even_price)
    even = replace(proposal, model=replace(proposal.model, scenario=priced))
    assert even.npv == pytest.approx(0, abs=1e-6)


def test_intervals_keep_to_the_standard():
    three, five, ten = by_interval(Scenario(crediting_years=20))
    assert (three.proposal.model.scenario.life, five.proposal.model.scenario.life) == (18, 20)
    assert (ten.proposal, ten.obstacle) == (None, "Not admitted: 5 years at most")
    assert by_interval(Scenario(rule="accu"))[-1].proposal.model.scenario.periods == 3


def test_farmers_pay_is_missing_until_it_is_entered():
    assert "Farmers' pay is not counted yet" in advise(Scenario()).summary
    for pay in ({"farmer_payment": 0}, {"farmer_share": 0.2}):
        assert "missing" not in advise(Scenario(**pay)).summary
