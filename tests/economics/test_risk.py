"""The simulation and the planning formula share no sampling theory, so each tests the other."""

from dataclasses import replace

import numpy as np
import pytest

from mrvcore.economics import Scenario
from mrvcore.economics.model import ESTIMATORS, Model
from mrvcore.economics.risk import simulate_risk

BASE = Scenario(variance=150)


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize(
    "values",
    [{}, {"design": "paired", "r2_change": 0.2}, {"control_n": 2000, "lab_error": 4}],
    ids=["independent", "paired", "controls"],
)
def test_simulation_agrees_with_the_formula(estimator, values):
    model = Model(replace(BASE, **values), estimator)
    risk, planned = simulate_risk(model, 1500), model.outcome(1500)
    count = len(risk.credits)
    assert risk.changes.std() == pytest.approx(planned.se, rel=4 / np.sqrt(2 * count))
    error = risk.credits.std() / np.sqrt(count)
    assert risk.credits.mean() == pytest.approx(planned.credits, abs=4 * error)
    share, error = risk.chance_of_over_crediting
    assert share == pytest.approx(1 / 3, abs=4 * error)


def test_a_project_at_break_even_loses_half_of_the_time():
    model = Model(BASE, "hte")
    even = Model(replace(BASE, fixed_costs=model.outcome(400).profit), "hte")
    share, error = simulate_risk(even, 400).chance_of_loss
    assert share == pytest.approx(0.5, abs=4 * error)
