import pytest

from mrvcore.charts.what_ifs import WHAT_IFS
from mrvcore.economics import Scenario, advise
from mrvcore.economics.assumptions.scenario import INPUTS
from mrvcore.economics.assumptions.scenario_file import dump_scenarios
from mrvcore.numerals import spelled
from tests.economics.cases import NUMBERS, at_the_ends

COMPARE = "Compare and save"
TABS = ["When does it pay?", "How sure is it?", "Is it admitted?", "Solve for", COMPARE]


def typed(visitor, label):
    return visitor.widget("text_input", label).value


def test_a_newcomer_gets_one_chart_and_no_warning(visit):
    visitor = visit("economics")
    assert visitor.sentence == advise(Scenario()).summary
    assert not visitor.messages
    assert len(visitor.app.get("plotly_chart")) == 1


@pytest.mark.parametrize(
    "link",
    [
        {"rate_low": "0.1", "crediting_years": "20", "budget": "150000"},
        {"area": "10", "variance_high": "900"},
        {"rule": "custom", "price": "0"},
        {"control_n": "30"},
    ],
)
def test_every_tab_answers(visit, link):
    visitor = visit("economics", **link)
    for tab in TABS:
        assert not visitor.tab(tab).app.error
    for question in WHAT_IFS:
        visitor.app.session_state["what-if"] = question
        assert len(visitor.tab("What if?").app.get("plotly_chart")) == 1


@pytest.mark.parametrize("name", NUMBERS)
def test_the_ends_of_every_input_can_be_typed(name):
    parameter = INPUTS[name]
    for scenario in at_the_ends(name):
        value = getattr(scenario, name)
        assert parameter.parse(spelled(value)) == value


@pytest.mark.parametrize("name", ["area", "rate", "variance", "n", "crediting_years", "price_low"])
def test_the_ends_of_an_input_give_an_answer(visit, name):
    for scenario in at_the_ends(name):
        visitor = visit("economics", **{k: str(v) for k, v in scenario.changed().items()})
        assert not visitor.app.error
        assert visitor.sentence == advise(scenario).summary


def test_permanence_is_asked_under_the_australian_method_alone(visit):
    visitor = visit("economics")
    assert not any(box.label.startswith("Permanence") for box in visitor.app.selectbox)
    visitor.set("selectbox", "Standard", "accu").set("selectbox", "Permanence", 25)
    assert visitor.sentence == advise(Scenario(rule="accu", buffer=0.25)).summary


def test_a_typical_spread_changes_nothing_else(visit):
    visitor = visit("economics", area="4000", r2="0.45", price="55", rule="accu")
    before = dict(visitor.app.query_params)
    visitor.set("pills", "A typical spread", "a region")
    assert visitor.app.query_params == before | {"variance": "2000"}
    assert typed(visitor.set("text_input", "Stock spread", "15"), "Variance of") == "225"


def test_a_typed_unit_becomes_the_visitors_and_the_link_stays_in_hectares(visit):
    visitor = visit("economics").set("text_input", "Area", "1,000 acres")
    assert visitor.app.query_params == {"area": "404.68564224", "area_unit": "acres"}
    assert (typed(visitor, "Area, acres"), typed(visitor, "Seq")) == ("1,000", "0.1619")
    assert "AUD" in visitor.set("text_input", "Credit price", "A$60").sentence


def test_a_decimal_comma_is_read_as_meant(visit):
    visitor = visit("economics").set("text_input", "Seq", "0,3")
    assert visitor.app.query_params == {"rate": "0.3"}
    assert "rarely above 1.5" in visitor.set("text_input", "Seq", "3").messages


@pytest.mark.parametrize(
    ("label", "text", "cause"),
    [
        ("Buffer", "12", "If you mean 12 %, type that or 0.12"),
        ("Seq", "0", "stores carbon"),
        ("Seq", "much", "must be a number"),
        ("Rate, low", "500", "between"),
    ],
)
def test_a_refused_number_stays_until_it_is_mended(visit, label, text, cause):
    visitor = visit("economics").set("text_input", label, text).run()
    assert cause in visitor.messages
    assert typed(visitor, label) == text
    assert visitor.set("text_input", label, "0.2").sentence.startswith("Revisit")


def test_a_pasted_name_is_kept_or_its_fault_is_named(visit):
    visitor = visit("economics").set("text_input", "Project name", "Côte\u00a0d'Or 🌱")
    assert visitor.app.query_params == {"name": "Côte\u00a0d'Or 🌱"}
    assert "no tabs" in visitor.set("text_input", "Project name", "a\tb").messages


def test_inputs_that_contradict_each_other_stay_in_view(visit):
    visitor = visit("economics").set("text_input", "Crediting period", "3")
    assert "must hold from 1" in visitor.messages
    assert "over 3 years" in visitor.set("text_input", "Years between", "3").sentence


def test_too_few_controls_are_mended_in_one_click(visit):
    visitor = visit("economics", control_n="30")
    assert "It takes 17 more" in visitor.sentence
    assert visitor.click("Take 417 control").sentence.startswith("Revisit 417")


def test_a_choice_can_be_fixed_and_freed(visit):
    visitor = visit("economics").set("text_input", "Samples n", "300")
    assert visitor.sentence.startswith("Revisit 300 points")
    assert visitor.set("selectbox", "Points", "independent").sentence.startswith("Draw 300 new")
    assert visitor.set("text_input", "Samples n", "").sentence.startswith("Draw 551 new")


def test_solve_for_keeps_the_papers_comparison(visit):
    visitor = visit("economics").tab("Solve for")
    visitor.widget("text_input", "Power").set_value("80")
    assert "If you mean 80 %" in visitor.tab("Solve for").messages
    visitor.widget("text_input", "Power").set_value("80 %")
    optimum = visitor.tab("Solve for").app.table[1].value
    assert optimum["With the map"].iloc[[0, -1]].tolist() == ["698", "872,447"]


def test_the_usual_buffer_follows_the_standard_and_a_typed_one_stays(visit):
    visitor = visit("economics").set("selectbox", "Standard", "gold-standard")
    assert typed(visitor, "Buffer") == "0.2"
    visitor.set("text_input", "Buffer", "0.3").set("selectbox", "Standard", "accu")
    assert typed(visitor, "Buffer") == "0.3"


def test_a_link_to_another_standard_offers_its_buffer(visit):
    visitor = visit("economics", rule="gold-standard").click("Use the usual buffer")
    assert (typed(visitor, "Buffer"), visitor.messages) == ("0.2", "")
    assert typed(visit("economics", rule="accu").click("Use the usual buffer"), "Buffer") == "0.05"


def test_wide_ranges_keep_those_that_were_typed(visit):
    visitor = visit("economics", rate_low="0.1").click("Start from wide")
    assert (typed(visitor, "Rate, low"), typed(visitor, "Rate, high")) == ("0.1", "0.6")
    assert visitor.click("Clear").app.query_params == {}


def test_loading_keeps_what_is_pinned_and_a_damaged_file_changes_nothing(visit):
    saved = dump_scenarios(Scenario(price=77.0), {"Scenario 1": Scenario(area=300.0)})
    visitor = visit("economics").tab(COMPARE).click("Pin this").upload("Load", "s.json", saved)
    assert typed(visitor, "Credit price") == "77"
    differences = visitor.app.table[0].value["Where it differs"]
    assert ["ha: 300" in text for text in differences] == [False, False, True]
    assert "damaged" in visitor.upload("Load", "bad.json", saved[:99]).messages
    assert typed(visitor.click("Go back to it"), "Credit price") == "40"


def test_a_closed_fold_keeps_its_values_and_its_refusals(visit):
    visitor = visit("economics")
    label = INPUTS["lab_error"].label
    fold = "inputs-What is known of the soil?"
    assert not visitor.widgets("text_input", label)

    visitor.set("text_input", label, "3")
    visitor.app.session_state[fold] = False
    assert not visitor.run().widgets("text_input", label)
    assert visitor.widget("text_input", label).value == "3"

    visitor.set("text_input", label, "much")
    visitor.app.session_state[fold] = False
    assert "much" in visitor.run().messages
