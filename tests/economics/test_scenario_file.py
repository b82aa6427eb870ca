import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mrvcore import InputError
from mrvcore.economics import Scenario, advise, plan
from mrvcore.economics.assumptions.scenario import INPUTS
from mrvcore.economics.assumptions.scenario_file import dump_scenarios, load_scenarios

PINNED = {"A farm": Scenario(area=300.0, budget=9000.0, fix="n", rate_low=0.1)}
DATA = Path(__file__).parents[1] / "data"
SAVED = dump_scenarios(Scenario(currency="€", price=55.5), PINNED)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_round_trip(encoding):
    assert load_scenarios(SAVED.encode(encoding)) == (Scenario(currency="€", price=55.5), PINNED)


def test_whole_numbers_may_have_a_point():
    assert load_scenarios(SAVED.replace('"n": 100,', '"n": 100.0,').encode())[0].n == 100


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_file_of_each_version_opens_whole(version):
    content = (DATA / f"scenario_v{version}.json").read_bytes()
    scenario, pinned = load_scenarios(content)
    stored = json.loads(content)
    assert stored["version"] == version
    assert scenario == Scenario(**stored["scenario"])
    assert pinned == {name: Scenario(**inputs) for name, inputs in stored["pinned"].items()}
    assert pinned["A farm"].area == 300
    assert load_scenarios(dump_scenarios(scenario, pinned).encode()) == (scenario, pinned)


def test_version_1_gains_no_cap_and_no_cost_and_version_2_must_list_them():
    content = (DATA / "scenario_v1.json").read_bytes()
    scenario, _ = load_scenarios(content)
    assert (scenario.budget, scenario.periods, scenario.discount) == (None, 1, 0)
    with pytest.raises(InputError, match="lacks 'name'"):
        load_scenarios(content.replace(b'"version": 1', b'"version": 2'))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SAVED[:200], "damaged at line"),
        ("[]", "not saved from the Economics page"),
        ("[" * 100_000, "not readable"),
        (" " * 2**21, "limit"),
        (SAVED.replace('"version": 3', '"version": 9'), "upgrade"),
        (SAVED.replace("55.5", '"high"'), "Credit price must be a number"),
        (SAVED.replace("55.5", "NaN"), "Credit price"),
        (SAVED.replace("55.5", "9" * 400), "Credit price"),
        (SAVED.replace("55.5", '1, "price": 2'), "twice"),
        (SAVED.replace('"price"', '"prize"'), "'prize' is not an input"),
        (SAVED.replace('"price": 55.5,', ""), "lacks 'price'"),
    ],
    ids=range(11),
)
def test_damage_is_named(text, cause):
    with pytest.raises(InputError, match=cause):
        load_scenarios(text.encode())


ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(),
    lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner),
    max_leaves=3,
)


@settings(derandomize=True, deadline=None)
@given(st.dictionaries(st.sampled_from(list(INPUTS)), ANY_JSON | st.floats(0, 1), max_size=3))
def test_any_values_are_kept_and_planned_or_refused_by_name(values):
    document = json.loads(SAVED)
    document["scenario"] |= values
    try:
        scenario, _ = load_scenarios(json.dumps(document).encode())
    except InputError as refusal:
        labels = [INPUTS[name].label.lower() for name in values]
        assert any(label in str(refusal).lower() for label in labels)
        return
    assert {name: getattr(scenario, name) for name in values} == values
    for answer in (plan(scenario), advise(scenario)):
        assert " nan" not in answer.summary.replace(scenario.currency or "?", "")
