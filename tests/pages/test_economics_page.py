import pytest

from mrvcore.economics import Scenario, plan
from mrvcore.economics.scenario import INPUTS, PRESETS
from mrvcore.economics.scenario_file import dump_scenarios

COMPARE = "Compare, save and share"
NUMBERS = [name for name, parameter in INPUTS.items() if parameter.kind is not str]


@pytest.mark.parametrize("preset", PRESETS)
def test_presets(visit, preset):
    visitor = visit("economics").set("pills", "Start from", preset)
    assert visitor.sentence == plan(PRESETS[preset]).summary


@pytest.mark.parametrize("end", ["low", "high"])
@pytest.mark.parametrize("name", NUMBERS)
def test_the_ends_of_every_input_give_a_result(visit, name, end):
    needed = {"design": "paired"} if name in ("correlation", "r2_change") else {}
    needed |= (
        {"rule": "custom"} if "custom" in name else {"control_n": "9"} if "control" in name else {}
    )
    visitor = visit("economics", **needed | {name: str(getattr(INPUTS[name], end))})
    assert not visitor.app.error
    assert len(visitor.app.get("plotly_chart")) == 6


@pytest.mark.parametrize(
    ("label", "value", "cause"),
    [
        ("Buffer", 12, "type 12 % as 0.12"),
        ("Seq", 0, "stores carbon"),
        ("Seq", -1, "stores carbon"),
    ],
)
def test_a_refused_number_stays_until_it_is_mended(visit, label, value, cause):
    visitor = visit("economics").set("number_input", label, value).run()
    assert cause in visitor.messages
    assert visitor.widget("number_input", label).value == value
    assert visitor.set("number_input", label, 0.2).sentence.startswith("Take")


def test_solve_for_and_a_refusal_within_its_tab(visit):
    visitor = visit("economics").tab("Solve for").set("number_input", "Power", 80)
    assert "Type 80 % as 0.8" in visitor.messages
    solved = visitor.set("number_input", "Power", 0.8).app.table[1].value.set_index("Solved for")
    assert solved.loc["Samples for 80 % power"].iloc[0] == "1,547"


def test_the_usual_buffer_follows_the_standard_and_a_typed_one_stays(visit):
    visitor = visit("economics").set("selectbox", "Standard", "gold-standard")
    assert visitor.widget("number_input", "Buffer").value == 0.2
    visitor.set("number_input", "Buffer", 0.3).set("selectbox", "Standard", "accu")
    assert visitor.widget("number_input", "Buffer").value == 0.3


def test_risk(visit):
    chances = visit("economics").tab("Risk").app.table[1].value.iloc[-1, 1:]
    assert [float(text.split()[0]) for text in chances] == pytest.approx([33.3, 33.3], abs=2)


def test_loading_keeps_what_is_pinned_and_a_damaged_file_changes_nothing(visit):
    saved = dump_scenarios(Scenario(price=77.0), {"Scenario 1": PRESETS["A farm"]})
    visitor = visit("economics").tab(COMPARE).click("Pin this").upload("Load", "s.json", saved)
    assert visitor.widget("number_input", "Credit price").value == 77
    assert visitor.app.table[1].value["Area"].tolist() == ["5,000", "300", "5,000"]
    assert "damaged" in visitor.upload("Load", "bad.json", saved[:99]).messages
    assert visitor.click("Go back to it").widget("number_input", "Credit price").value == 40
