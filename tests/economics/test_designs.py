from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from mrvcore.economics import Scenario
from mrvcore.economics.assumptions.choices import PLANNED_DESIGNS, POINTS
from mrvcore.economics.formula.cash_flow import present_value
from mrvcore.economics.formula.contradictions import cores_vary_too_much
from mrvcore.economics.formula.model import PlanningModel, SampleSizes
from mrvcore.economics.optimum.comparison import best_design, compare_designs
from mrvcore.economics.optimum.optimiser import Optimiser
from tests.economics.cases import LONG_LIFE, Soil, random_scenario

SURVEYS = 250
N, CONTROL_N = 60, 240


@pytest.mark.parametrize(("sampling", "points"), list(product(PLANNED_DESIGNS, POINTS)))
def test_each_formula_against_the_real_estimators(sampling, points):
    scenario = Scenario(
        design=points, strata=3, strata_r2=0.25, r2=0.6, r2_change=0.4, cores=3, lab_error=4
    )
    soil = Soil(scenario, sampling, np.random.default_rng(1))
    changes = [soil.change(N, CONTROL_N) for _ in range(SURVEYS)]
    model = PlanningModel(scenario, sampling)
    se, df = model.precision(SampleSizes(N, CONTROL_N))
    # A regression's linearised variance is low by the share 2/n, to first order.
    reported = se**2 - model.design.slopes * 2 / N * model.point_variances[0] / N
    errors, variances = np.array([(c.mean, c.standard_error**2) for c in changes]).T
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(se, rel=4 / np.sqrt(2 * SURVEYS))
    assert variances.mean() == pytest.approx(reported, abs=4 * variances.std() / np.sqrt(SURVEYS))
    assert np.mean([c.df for c in changes]) == pytest.approx(df, rel=0.1)


@pytest.mark.parametrize("seed", range(20))
def test_the_search_finds_what_trying_every_size_finds(seed):
    scenario = random_scenario(seed, **LONG_LIFE if seed % 2 else {})
    sampling, budget = list(PLANNED_DESIGNS)[seed % 5], scenario.budget
    best = Optimiser(most_cores=3, budget=budget).best(PlanningModel(scenario, sampling))
    highest = -np.inf
    most_cores = 1 if cores_vary_too_much(PlanningModel(scenario, sampling)) else 3
    for cores in range(1, most_cores + 1):
        model = PlanningModel(replace(scenario, cores=cores), sampling)
        controls = np.arange(model.fewest_controls, 400) if model.chooses_controls else [0]
        sizes = np.ix_(np.arange(model.fewest, 400 if model.chooses_controls else 5000), controls)
        sizes = SampleSizes(*sizes)
        precision = model.precision(sizes)
        credits = np.maximum(model.uncapped_credits(*precision), 0)
        values = present_value(model, credits, model.campaign_cost(sizes))
        allowed = (model.imprecision(*precision) <= 1) & (model.cost(sizes) <= (budget or np.inf))
        highest = max(highest, values[allowed].max(initial=-np.inf))
    assert (best.npv if best else -np.inf) >= highest - 1e-4 * abs(max(highest, -1e9))
    assert best is None or best.cost <= (budget or np.inf)


def test_the_default_designs():
    designs = compare_designs(Scenario())
    profits = [round(design.optimum.outcome.profit, -3) for design in designs.values()]
    assert profits == [543_000, 584_000, 569_000, 593_000, 598_000]
    assert [d.admission.admitted for d in designs.values()] == [False, False, True, True, None]
    assert best_design(designs) == "map-strata"
    assert best_design(compare_designs(Scenario(rule="crcf"))) == "regression"
