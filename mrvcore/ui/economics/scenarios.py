"""The tab in which scenarios are pinned, compared, saved, loaded and shared."""

from itertools import count

import streamlit as st

from mrvcore import limits
from mrvcore.economics import Plan, Scenario
from mrvcore.economics.scenario_file import MOST_PINNED, NAME, dump_scenarios, load_scenarios
from mrvcore.errors import InputError
from mrvcore.parameters import LONGEST_TEXT
from mrvcore.report.plan_tables import comparison_table
from mrvcore.ui import settings, show

_NOW = "Now"


def draw(result: Plan) -> None:
    pinned = _pinned()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input("Name", key="pin-name", max_chars=LONGEST_TEXT, placeholder=_free_name())
        st.button("Pin this scenario", icon=":material/keep:", on_click=_pin)
    if problem := st.session_state.pop("scenario-problem", None):
        st.error(show.escaped(problem), icon=":material/error:")
    with st.container():
        if pinned:
            _comparison(pinned, result.scenario)
    saved = dump_scenarios(result.scenario, pinned)
    show.download("Save with the pinned ones, as JSON", "scenarios.json", lambda: saved)
    st.file_uploader(
        "Load a saved file. What is pinned here stays pinned.",
        key="scenario-file",
        on_change=_load,
        max_upload_size=limits.SCENARIO_BYTES // 2**20,
    )
    st.markdown("The link to this scenario, which is also in the address bar:")
    st.code(settings.link(), None, wrap_lines=True)


def _comparison(pinned: dict[str, Scenario], now: Scenario) -> None:
    show.table(comparison_table(pinned | {_free_name(_NOW): now}), "scenarios.csv")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox("Pinned scenario", list(pinned))
        st.button("Go back to it", on_click=settings.adopt, args=(pinned[name],))
        st.button("Unpin it", on_click=_unpin, args=(name,))


def _pinned() -> dict[str, Scenario]:
    found: dict[str, Scenario] = st.session_state.setdefault("pinned", {})
    return found


def _free_name(wanted: str = "", taken: dict[str, Scenario] | None = None) -> str:
    taken = _pinned() if taken is None else taken
    stem = (wanted or "Scenario")[: LONGEST_TEXT - 3]
    names = (f"{stem} {number}" if number else wanted for number in count())
    return next(name for name in names if name and name not in taken)


def _add(scenarios: dict[str, Scenario]) -> None:
    """All or none. A name that is taken gets a number."""
    merged = dict(_pinned())
    for name, scenario in scenarios.items():
        NAME.check(name)
        if merged.get(name) != scenario:
            merged[_free_name(name, merged)] = scenario
    if len(merged) > MOST_PINNED:
        raise InputError(f"At most {MOST_PINNED} scenarios can be pinned. Unpin some first.")
    st.session_state["pinned"] = merged


def _pin() -> None:
    try:
        _add({st.session_state["pin-name"].strip(): settings.scenario()})
        st.session_state["pin-name"] = ""
    except InputError as error:
        st.session_state["scenario-problem"] = str(error)


def _unpin(name: str) -> None:
    _pinned().pop(name, None)


def _load() -> None:
    try:
        if file := st.session_state["scenario-file"]:
            scenario, pinned = load_scenarios(file.getvalue())
            _add(pinned)
            settings.adopt(scenario)
    except InputError as error:
        st.session_state["scenario-problem"] = str(error)
