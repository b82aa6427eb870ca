import re
from dataclasses import replace

import pytest

from mrvcore import InputError
from mrvcore.economics import Scenario, advise
from mrvcore.economics.assumptions.quantities import flag_quantity, typed_quantity
from mrvcore.economics.assumptions.scenario import INPUTS
from mrvcore.economics.assumptions.units import Units
from mrvcore.economics.formula.proposal import Proposal
from mrvcore.economics.optimum.alternatives import recommend
from mrvcore.economics.sensitivity.idle_inputs import idle_inputs
from mrvcore.economics.sensitivity.switching_values import switching_r2_of_change
from mrvcore.report.brief import brief

ACRE = 0.40468564224
AMERICAN = {"area_unit": "acres", "carbon_unit": "t-co2e"}


@pytest.mark.parametrize(
    ("name", "text", "value", "stated"),
    [
        ("area", "20,000 acres", 20_000 * ACRE, {"area_unit": "acres"}),
        ("area", "20k ac", 20_000 * ACRE, {"area_unit": "acres"}),
        ("area", "300ha", 300, {"area_unit": "ha"}),
        ("area", "1e3", 1000, {}),
        ("rate", "0.5 t CO2e/acre", 0.5 * 12 / 44 / ACRE, AMERICAN),
        ("rate_low", "-0,5 tCO₂e per acre per year", -0.5 * 12 / 44 / ACRE, AMERICAN),
        ("rate", "0.3 Mg C/ha/yr", 0.3, {"area_unit": "ha", "carbon_unit": "t-c"}),
        ("variance", "100 (t CO2e/acre)²", 100 * (12 / 44 / ACRE) ** 2, AMERICAN),
        ("price", "A$35", 35, {"currency": "AUD"}),
        ("price", "350 SEK per t CO2e", 350, {"currency": "SEK"}),
        ("budget", "€150k", 150_000, {"currency": "EUR"}),
        ("farmer_payment", "$8/acre", 8 / ACRE, {"area_unit": "acres", "currency": "$"}),
    ],
)
def test_an_input_may_carry_its_unit(name, text, value, stated):
    assert flag_quantity(INPUTS[name], text) == (pytest.approx(value), stated)


@pytest.mark.parametrize(
    ("name", "text"), [("rate", "0.5 t/acre"), ("rate", "2 t CO2e"), ("area", "3 km2")]
)
def test_a_unit_that_is_not_whole_is_refused(name, text):
    with pytest.raises(InputError, match="whole unit"):
        flag_quantity(INPUTS[name], text)


def test_a_bare_number_in_a_box_is_in_the_unit_that_it_shows():
    units = Units(**AMERICAN)
    area = typed_quantity(INPUTS["area"], "640", units).value
    assert area == pytest.approx(640 * ACRE)
    assert units.show(INPUTS["area"], area) == "640"


@pytest.mark.parametrize("inputs", [{"farmer_payment": 5, "rate": 3}, {"area": 40, "variance": 60}])
def test_the_brief_speaks_in_the_users_units_and_has_the_same_value(inputs):
    scenario = Scenario(**inputs, **AMERICAN)
    assert advise(scenario).proposal.npv == advise(Scenario(**inputs)).proposal.npv
    body = brief(scenario).partition("<body>")[2]
    text = re.sub(r"<li>change = .*?</li>|<script>.*?</script>", "", body, flags=re.S)
    assert "t CO2e/acre" in text
    assert not re.search(r"\bha\b", text)


@pytest.mark.parametrize(
    "inputs",
    [{}, {"fix": "design"}, {"rule": "crcf", "r2": 0}, {"fields": 900, "field_cost": 400}],
)
def test_an_input_that_is_called_idle_does_not_move_the_value(inputs):
    survey = recommend(Scenario(**inputs))
    scenario = survey.model.scenario
    for name in idle_inputs(survey):
        varied = replace(scenario, **{name: 3 if name == "strata" else 0.37})
        assert Proposal(replace(survey.model, scenario=varied), *survey.sizes).npv == survey.npv


def test_the_map_is_bought_from_the_r2_of_the_change_that_is_named():
    scenario = Scenario(map_price_per_ha=4)
    r2 = switching_r2_of_change(scenario)
    assert f"from an r² of {r2:.2f}" in advise(scenario).notes[0]
    assert recommend(replace(scenario, r2_change=r2)).uses_map
    assert not recommend(replace(scenario, r2_change=r2 - 0.01)).uses_map
