import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from mrvcore import InputError
from mrvcore.economics import Scenario, plan
from mrvcore.economics.assumptions.scenario import INPUTS
from mrvcore.economics.formula.allocation import sizes_for
from mrvcore.economics.optimum import solving
from mrvcore.economics.optimum.paper import ESTIMATORS, simple_model
from mrvcore.report.brief import brief
from mrvcore.report.plan_json import plan_json
from mrvcore.standards.rules import RULES
from tests.economics.cases import NUMBERS, at_the_ends

BASE = Scenario(area=5000, rate=0.4, years=5, variance=500, r2=0.3, n=400)


def hte(**values):
    return simple_model(replace(BASE, **values), "hte")


def test_verras_worked_example():
    assert RULES["vm0042"].deduction(100_000, 20_000, 1e9) == pytest.approx(0.086, abs=5e-4)


def test_outcome_by_hand():
    se = np.sqrt(2 * 500 * 0.7 * 398 / 397 / 400)
    deduction = stats.t.ppf(2 / 3, 796) * se / 2
    credits = 5000 * 2 * 44 / 12 * (1 - deduction) * 0.88
    found = plan(BASE).regression.at_n
    assert (found.se, found.deduction, found.credits, found.profit) == pytest.approx(
        (se, deduction, credits, credits * 40 - 2 * 400 * 100)
    )


@pytest.mark.parametrize(("estimator", "unexplained"), [("hte", 1), ("regression", 0.7)])
def test_closed_form_optimum(estimator, unexplained):
    value, spread = 5000 * 44 / 12 * 40 * 0.88, np.sqrt(2 * 500 * unexplained)
    expected = (value * stats.norm.ppf(2 / 3) * spread / (2 * 200)) ** (2 / 3)
    assert plan(BASE).options[estimator].optimum.n == pytest.approx(expected, abs=2)


@pytest.mark.parametrize("seed", range(40))
def test_search_finds_what_trying_every_n_finds(seed):
    rng = np.random.default_rng(seed)
    scenario = Scenario(
        area=10 ** rng.uniform(1, 4.5),
        variance=10 ** rng.uniform(1, 3.3),
        rule=str(rng.choice(list(INPUTS["rule"].choices))),
        design=str(rng.choice(["paired", "independent"])),
        control_n=int(rng.choice([0, 0, 2000])),
        lab_error=rng.uniform(0, 3),
        custom_allowance=0.1,
        custom_floor=0.05,
    )
    for estimator in ESTIMATORS:
        model = simple_model(scenario, estimator)
        sizes = np.arange(model.fewest, 30_000)
        sizes = sizes_for(model, sizes[model.is_precise_enough(sizes_for(model, sizes))])
        credits = np.maximum(model.uncapped_credits(*model.precision(sizes)), 0)
        best = sizes.n[np.argmax(credits * scenario.price - model.cost(sizes))]
        assert plan(scenario).options[estimator].optimum.n == best


@pytest.mark.parametrize(
    ("values", "n_from_r"),
    [
        ({}, 1546.316),
        ({"test": "two-sided", "alpha": 0.01, "power": 0.9}, 3721.506),
        ({"design": "paired", "correlation": 0.7}, 465.0476),
    ],
)
def test_n_for_power_against_r_power_t_test(values, n_from_r):
    assert solving.n_for_power(hte(**values)) == np.ceil(n_from_r)


def test_detectable_change_against_r_power_t_test():
    option = plan(BASE).hte
    assert option.detectable_change == pytest.approx(3.93479863, rel=1e-6)
    assert option.years_to_detect == pytest.approx(3.93479863 / 0.4, rel=1e-6)


def test_margin_and_budget():
    n = solving.n_for_margin(hte(), 1.5)
    margins = [stats.t.ppf(0.975, 2 * k - 2) * np.sqrt(1000 / k) for k in (n - 1, n)]
    assert margins[0] > 1.5 >= margins[1]
    assert solving.n_for_budget(hte(fixed_costs=1000), 21_199) == 100
    assert solving.n_for_budget(hte(), 100) is None


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_profit_is_zero_at_break_even(rule, estimator):
    scenario = replace(BASE, rule=rule, fixed_costs=5e4, map_price_per_ha=30)
    option = plan(scenario).options[estimator]
    for values in ({"price": option.break_even_price}, {"area": option.break_even_area}):
        even = plan(replace(scenario, **values)).options[estimator]
        assert even.optimum.profit == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ({"area": 10}, "No n makes the project pay"),
        ({"area": 300}, "A floor sets the optimum of 171"),
        ({"design": "paired"}, "the map is useless"),
        ({"control_n": 5}, "Add control samples"),
        ({"rule": "crcf"}, "Second-hand"),
    ],
)
def test_warnings(values, said):
    assert said in " ".join(plan(replace(BASE, **values)).warnings)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"rate": 0}, "stores carbon"),
        ({"rate": -0.4}, "stores carbon"),
        ({"buffer": 12}, "12 % as 0.12"),
        ({"price": float("nan")}, "Credit price"),
        ({"control_n": 1}, "control samples"),
    ],
)
def test_refusals(values, cause):
    with pytest.raises(InputError, match=cause):
        replace(BASE, **values)


@pytest.mark.parametrize("name", NUMBERS)
def test_the_ends_of_every_range_give_finite_figures_and_a_brief(name):
    for scenario in at_the_ends(name):
        assert json.dumps(plan_json(scenario), allow_nan=False)
        assert " nan" not in brief(scenario).partition("<body>")[2]
