"""A visitor's settings. They outlive a page switch, and the URL holds those that were changed.

A link leaves out what is at its default, so names and defaults here must never change.
"""

import time
from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Any
from urllib.parse import urlencode

import streamlit as st

from mrvcore.economics.scenario import INPUTS, Scenario
from mrvcore.errors import InputError
from mrvcore.parameters import Parameter, spelled
from mrvcore.ui.simulation_settings import SIMULATION_SETTINGS

_TARGETS = {
    "margin": Parameter(
        1.0,
        "Wanted margin of error",
        "Half the width of the 95 % interval for the change.",
        unit="t C/ha",
        low=0.001,
        high=1e6,
    ),
}
SETTINGS = INPUTS | _TARGETS | SIMULATION_SETTINGS
_EDIT_SECONDS = 0.3


def get(name: str) -> Any:
    return _changed().get(name, SETTINGS[name].default)


def several(*names: str) -> dict[str, Any]:
    return {name: get(name) for name in names}


def update(values: Mapping[str, Any]) -> None:
    """Store values, from a widget's callback. For one that is refused, keep the reason."""
    st.session_state["edited"] = True
    for name, value in values.items():
        try:
            SETTINGS[name].check(value)
        except InputError as error:
            refuse(name, error)
        else:
            _changed()[name] = value
            accept(name)


def refuse(field: str, error: InputError) -> None:
    st.session_state["edited"] = True
    _refusals()[field] = str(error)


def accept(field: str) -> None:
    _refusals().pop(field, None)


def is_refused(name: str) -> bool:
    """Asked by each widget as it is drawn."""
    if name in _refusals():
        st.session_state["refusals-in-view"].append(_refusals()[name])
    return name in _refusals()


def require_accepted() -> None:
    """Refuse to go on while a widget drawn so far shows a value that was not stored."""
    if messages := st.session_state["refusals-in-view"]:
        raise InputError(" ".join(messages))


def scenario() -> Scenario:
    return Scenario(**several(*INPUTS))


def scenario_reader() -> Callable[[], Scenario]:
    """For a download, which runs on a thread of its own and cannot see the session.

    Its click may be what ends an edit, so it gives that edit a moment to be stored.
    """
    changed = _changed()

    def read() -> Scenario:
        time.sleep(_EDIT_SECONDS)
        return Scenario(**{name: changed[name] for name in INPUTS if name in changed})

    return read


def adopt(other: Scenario) -> None:
    _refusals().clear()
    update(asdict(other))


def address() -> str:
    """Of this page, without its settings."""
    return st.context.url or ""


def link() -> str:
    return f"{address()}?{urlencode(_query())}".removesuffix("?")


def synchronise(page: str) -> list[str]:
    """Follow the URL if it was opened or gone back to, then write it. Return its faults."""
    state, asked, faults = st.session_state, st.query_params.to_dict(), []
    if state.get("page") != page:
        state["page"] = page
        _refusals().clear()
    state["refusals-in-view"] = []
    # A page switch empties the URL, and an edit may come with one that is a step behind.
    if not state.pop("edited", False) and asked and asked != state.get("written"):
        _changed().clear()
        _refusals().clear()
        for name in [name for name in asked if name in SETTINGS]:
            try:
                _changed()[name] = SETTINGS[name].parse(asked[name])
            except InputError as error:
                faults.append(f"The link's {name} was set aside for the default. {error}")
    state["written"] = _query()
    if asked != state["written"]:
        st.query_params.from_dict(state["written"])
    return faults


def _refusals() -> dict[str, str]:
    found: dict[str, str] = st.session_state.setdefault("refusals", {})
    return found


def _changed() -> dict[str, Any]:
    found: dict[str, Any] = st.session_state.setdefault("settings", {})
    return found


def _query() -> dict[str, str]:
    return {name: spelled(get(name)) for name, own in SETTINGS.items() if get(name) != own.default}
