"""Scenario files: versioned JSON that every later release must open whole."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from mrvcore import limits
from mrvcore.economics.scenario import INPUTS, Scenario
from mrvcore.errors import InputError
from mrvcore.parameters import Parameter
from mrvcore.wording import quoted

FORMAT, VERSION = "mrvcore-scenario", 1
MOST_PINNED = 20
NAME = Parameter("", "A pinned scenario's name", "What to call this scenario in the table.")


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
        return _scenario(document.get("scenario")), {k: _scenario(v) for k, v in pinned.items()}
    except InputError as error:
        raise InputError(f"The scenario file cannot be opened. {error}") from None


def _parsed(content: bytes) -> dict[str, object]:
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
    if document.get("version") != VERSION:
        raise InputError(
            f"It has format version {json.dumps(document.get('version'))[:20]}, and this release "
            f"reads version {VERSION}. If a newer release saved it, upgrade mrvcore."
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


def _scenario(values: object) -> Scenario:
    if not isinstance(values, dict):
        raise InputError("It holds no scenario.")
    if unknown := [name for name in values if name not in INPUTS]:
        raise InputError(f"{quoted(unknown)} is not an input.")
    if absent := [name for name in INPUTS if name not in values]:
        raise InputError(f"It lacks {quoted(absent)}.")
    whole: dict[str, Any] = {
        name: int(value)
        for name, value in values.items()
        if INPUTS[name].kind is int and isinstance(value, float) and value.is_integer()
    }
    return Scenario(**values | whole)
