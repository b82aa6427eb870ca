import json
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mrvcore import InputError
from mrvcore.economics import Scenario, plan
from mrvcore.economics.scenario import INPUTS, PRESETS
from mrvcore.economics.scenario_file import dump_scenarios, load_scenarios

SAVED = dump_scenarios(Scenario(currency="€", price=55.5), PRESETS)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_round_trip(encoding):
    assert load_scenarios(SAVED.encode(encoding)) == (Scenario(currency="€", price=55.5), PRESETS)


def test_whole_numbers_may_have_a_point():
    assert load_scenarios(SAVED.replace('"n": 100,', '"n": 100.0,').encode())[0].n == 100


def test_a_file_of_version_1_opens_whole():
    content = (Path(__file__).parents[1] / "data" / "scenario_v1.json").read_bytes()
    scenario, pinned = load_scenarios(content)
    stored = json.loads(content)
    assert {name: getattr(scenario, name) for name in stored["scenario"]} == stored["scenario"]
    assert pinned["A farm"].area == 300


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SAVED[:200], "damaged at line"),
        ("[]", "not saved from the Economics page"),
        ("[" * 100_000, "not readable"),
        (" " * 2**21, "limit"),
        (SAVED.replace('"version": 1', '"version": 9'), "upgrade"),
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
def test_any_values_give_a_plan_or_a_refusal(values):
    document = json.loads(SAVED)
    document["scenario"] |= values
    with suppress(InputError):
        scenario, _ = load_scenarios(json.dumps(document).encode())
        assert "nan" not in plan(scenario).summary.replace(scenario.currency or "?", "")
