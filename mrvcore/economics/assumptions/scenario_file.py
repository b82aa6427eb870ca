"""Scenario files: versioned JSON that every later release must open whole."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from mrvcore import limits
from mrvcore.economics.assumptions.scenario import INPUTS, Scenario
from mrvcore.errors import InputError
from mrvcore.parameters import Parameter
from mrvcore.wording import quoted

FORMAT = "mrvcore-scenario"
VERSION = 3
MOST_PINNED = 20
NAME = Parameter("", "A pinned scenario's name", "What to call this scenario in the table.")
# What each version added. An older file takes these at their defaults, which change nothing in it.
_ADDED = {
    2: (
        *("name", "budget", "map_price_per_ha", "sampling", "fix"),
        *("strata", "strata_r2", "overlap", "cores", "core_sd", "core_cost"),
        *("crediting_years", "discount", "farmer_payment", "farmer_share", "verification_cost"),
        *("rate_low", "price_low", "variance_low", "r2_low", "correlation_low"),
        *("rate_high", "price_high", "variance_high", "r2_high", "correlation_high"),
    ),
    3: (
        *("permanence", "fields", "field_cost", "field_sd", "field_share"),
        *("points_per_field", "control_sites", "area_unit", "carbon_unit"),
    ),
}


def dump_scenarios(scenario: Scenario, pinned: Mapping[str, Scenario]) -> str:
    document = {
        "format": FORMAT,
        "version": VERSION,
        "scenario": asdict(scenario),
        "pinned": {name: asdict(other) for name, other in pinned.items()},
    }
    return json.dumps(document, indent=2, ensure_ascii=False) + "\n"


def load_scenarios(content: bytes) -> tuple[Scenario, dict[str, Scenario]]:
    """The current scenario and the pinned ones."""
    try:
        document = _parsed(content)
        pinned = document.get("pinned", {})
        if not isinstance(pinned, dict) or len(pinned) > MOST_PINNED:
            raise InputError(f"'pinned' must map at most {MOST_PINNED} names to scenarios.")
        for name in pinned:
            NAME.check(name)
        version = document["version"]
        scenario = _scenario(document.get("scenario"), version)
        return scenario, {name: _scenario(values, version) for name, values in pinned.items()}
    except InputError as error:
        raise InputError(f"The scenario file cannot be opened. {error}") from None


def _parsed(content: bytes) -> dict[str, Any]:
    """The JSON of a scenario file in a version that this release reads."""
    if len(content) > limits.SCENARIO_BYTES:
        raise InputError(f"It is beyond the limit of {limits.SCENARIO_BYTES // 2**20} MB.")
    try:
        document = json.loads(_decoded(content), object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"It is damaged at line {error.lineno}: {error.msg}.") from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise InputError("It is not readable JSON.") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("It was not saved from the Economics page.")
    if document.get("version") not in range(1, VERSION + 1):
        raise InputError(
            f"It has format version {json.dumps(document.get('version'))[:20]}, and this release "
            f"reads up to version {VERSION}. If a newer release saved it, upgrade mrvcore."
        )
    return document


def _decoded(content: bytes) -> str:
    try:
        return content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:  # a Windows editor saved it; only labels can be affected
        return content.decode("cp1252")


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    entries: dict[str, object] = {}
    for key, value in pairs:
        if key in entries:
            raise InputError(f"It gives {quoted([key])} twice.")
        entries[key] = value
    return entries


def _scenario(values: object, version: int) -> Scenario:
    if not isinstance(values, dict):
        raise InputError("It holds no scenario.")
    unknown = [name for name in values if name not in INPUTS]
    if unknown:
        raise InputError(f"{quoted(unknown)} is not an input.")
    absent = [name for name in _inputs_of(version) if name not in values]
    if absent:
        raise InputError(f"It lacks {quoted(absent)}.")
    inputs = {name: _in_its_kind(name, value) for name, value in values.items()}
    return Scenario(**inputs)


def _inputs_of(version: int) -> list[str]:
    """Those that a file of this version must list."""
    added_later: set[str] = set()
    for later in range(int(version) + 1, VERSION + 1):
        added_later.update(_ADDED[later])
    return [name for name in INPUTS if name not in added_later]


def _in_its_kind(name: str, value: Any) -> Any:
    """Another program may have written the whole number 100 as 100.0."""
    if INPUTS[name].kind is int and isinstance(value, float) and value.is_integer():
        return int(value)
    return value
