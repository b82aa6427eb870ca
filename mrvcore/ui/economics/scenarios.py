"""The tab in which scenarios are pinned, compared, saved, loaded and shared."""

from itertools import count

import streamlit as st

from mrvcore import limits
from mrvcore.economics import Advice, Proposal, Scenario
from mrvcore.economics.assumptions.scenario_file import (
    MOST_PINNED,
    NAME,
    dump_scenarios,
    load_scenarios,
)
from mrvcore.errors import InputError
from mrvcore.parameters import LONGEST_TEXT
from mrvcore.report.brief import plan_command
from mrvcore.report.file_names import named_after
from mrvcore.report.pinned_scenarios import comparison_table
from mrvcore.ui import settings, show


def draw(advice: Advice, proposal: Proposal) -> None:
    kept = pinned()
    now = advice.asked
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(
            "Name", key="pin-name", max_chars=LONGEST_TEXT, placeholder=_free_name("", kept)
        )
        st.button("Pin this scenario", icon=":material/keep:", on_click=_pin)
    problem = st.session_state.pop("scenario-problem", None)
    if problem:
        st.error(show.escaped(problem), icon=":material/error:")
    with st.container():
        if kept:
            _comparison(kept, now)
    latest = settings.scenario_reader()
    show.download(
        "Save with the pinned ones, as JSON",
        named_after(now.name, "scenarios.json"),
        lambda: dump_scenarios(latest(), kept),
    )
    st.file_uploader(
        "Load a saved file. What is pinned here stays pinned.",
        key="scenario-file",
        on_change=_load,
        max_upload_size=limits.SCENARIO_BYTES // 2**20,
    )
    st.markdown("This scenario as a link, which is also in the address bar, and as a command:")
    st.code(settings.link(), None, wrap_lines=True)
    st.code(plan_command(now), "bash", wrap_lines=True)


def _comparison(kept: dict[str, Scenario], now: Scenario) -> None:
    show.table(comparison_table("Now", now, kept), "scenarios.csv")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox("Pinned scenario", list(kept))
        st.button("Go back to it", on_click=settings.adopt, args=(kept[name],))
        st.button("Unpin it", on_click=_unpin, args=(name,))


def pinned() -> dict[str, Scenario]:
    kept: dict[str, Scenario] = st.session_state.setdefault("pinned", {})
    return kept


def _free_name(wanted: str, taken: dict[str, Scenario]) -> str:
    """The wanted name, or if that is blank or taken, one with the lowest free number."""
    if wanted and wanted not in taken:
        return wanted
    stem = (wanted or "Scenario")[: LONGEST_TEXT - 3]
    numbered = (f"{stem} {number}" for number in count(1))
    return next(name for name in numbered if name not in taken)


def add_pinned(scenarios: dict[str, Scenario]) -> None:
    """All or none. A name that is taken gets a number."""
    merged = dict(pinned())
    for name, scenario in scenarios.items():
        NAME.check(name)
        if merged.get(name) != scenario:
            merged[_free_name(name, merged)] = scenario
    if len(merged) > MOST_PINNED:
        raise InputError(f"At most {MOST_PINNED} scenarios can be pinned. Unpin some first.")
    st.session_state["pinned"] = merged


def _pin() -> None:
    try:
        add_pinned({st.session_state["pin-name"].strip(): settings.scenario()})
        st.session_state["pin-name"] = ""
    except InputError as error:
        st.session_state["scenario-problem"] = str(error)


def _unpin(name: str) -> None:
    pinned().pop(name, None)


def _load() -> None:
    file = st.session_state["scenario-file"]
    if not file:
        return
    try:
        scenario, saved = load_scenarios(file.getvalue())
        add_pinned(saved)
        settings.adopt(scenario)
    except InputError as error:
        st.session_state["scenario-problem"] = str(error)
