"""A visitor's settings. They outlive a page switch, and the URL holds those that were changed.

A link leaves out what is at its default, so names and defaults here must never change.
"""

import time
from collections.abc import Callable, Collection, Mapping
from dataclasses import asdict, fields
from typing import TYPE_CHECKING, Any, TypeVar
from urllib.parse import urlencode

import streamlit as st

from mrvcore.economics.assumptions.scenario import INPUTS, Scenario
from mrvcore.errors import InputError
from mrvcore.numerals import spelled
from mrvcore.parameters import Parameter
from mrvcore.ui.simulation_settings import SIMULATION_SETTINGS

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Inputs = TypeVar("Inputs", bound="DataclassInstance")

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


def filled(inputs: type[Inputs]) -> Inputs:
    """A dataclass whose fields have the names of settings, with this visitor's values."""
    return inputs(**{field.name: get(field.name) for field in fields(inputs)})


def is_on(name: str) -> bool:
    """For a setting that is "on" or "off"."""
    return bool(get(name) == "on")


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


def changed_names() -> list[str]:
    """The settings that differ from their defaults."""
    given = _changed()
    return [name for name in SETTINGS if name in given and given[name] != SETTINGS[name].default]


def reset(kept: Collection[str]) -> None:
    """Return to the defaults, from a widget's callback. The link follows."""
    st.session_state["edited"] = True
    _refusals().clear()
    for name in _changed().keys() - set(kept):
        del _changed()[name]


def refuse(field: str, error: InputError) -> None:
    st.session_state["edited"] = True
    _refusals()[field] = str(error)


def accept(field: str) -> None:
    _refusals().pop(field, None)


def has_refusals() -> bool:
    return bool(_refusals())


def is_refused(name: str) -> bool:
    """Whether a widget's last value was refused. Asking notes that the widget is in view."""
    if name not in _refusals():
        return False
    st.session_state["refusals-in-view"].append(_refusals()[name])
    return True


def require_accepted() -> None:
    """Refuse to go on while a widget drawn so far shows a value that was not stored."""
    messages = st.session_state["refusals-in-view"]
    if messages:
        raise InputError(" ".join(messages))


def scenario() -> Scenario:
    return Scenario(**several(*INPUTS))


def scenario_reader() -> Callable[[], Scenario]:
    """A way to read the scenario from a download, whose thread cannot see the session.

    The download's click may be what ends an edit, so that edit gets a moment to be stored.
    """
    changed = _changed()

    def read() -> Scenario:
        time.sleep(_EDIT_SECONDS)
        return Scenario(**{name: changed[name] for name in INPUTS if name in changed})

    return read


def adopt(other: Scenario) -> None:
    """Make another scenario the visitor's own."""
    _refusals().clear()
    update(asdict(other))


def address() -> str:
    """The URL of this page, without its settings."""
    return st.context.url or ""


def link() -> str:
    return f"{address()}?{urlencode(_query())}".removesuffix("?")


def synchronise(page: str) -> list[str]:
    """Follow the URL if it was opened or gone back to, then write it. Return its faults."""
    state = st.session_state
    if state.get("page") != page:
        state["page"] = page
        _refusals().clear()
    state["refusals-in-view"] = []

    # A page switch empties the URL, and an edit may come with one that is a step behind.
    in_url = st.query_params.to_dict()
    was_edited = state.pop("edited", False)
    is_new_link = bool(in_url) and in_url != state.get("written")
    faults = []
    if is_new_link and not was_edited:
        faults = _follow_link(in_url)

    state["written"] = _query()
    if in_url != state["written"]:
        st.query_params.from_dict(state["written"])
    return faults


def _follow_link(query: Mapping[str, str]) -> list[str]:
    """Replace all settings by a link's, and return a message for each that was refused."""
    _changed().clear()
    _refusals().clear()
    faults = []
    for name, text in query.items():
        if name not in SETTINGS:
            continue
        try:
            _changed()[name] = SETTINGS[name].parse(text)
        except InputError as error:
            faults.append(f"The link's {name} was set aside for the default. {error}")
    return faults


def _refusals() -> dict[str, str]:
    """Why each field's last value was not stored."""
    messages: dict[str, str] = st.session_state.setdefault("refusals", {})
    return messages


def _changed() -> dict[str, Any]:
    """The settings that this visitor has given a value."""
    values: dict[str, Any] = st.session_state.setdefault("settings", {})
    return values


def _query() -> dict[str, str]:
    return {name: spelled(get(name)) for name in changed_names()}
