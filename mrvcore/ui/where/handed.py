"""The design that a visitor took along from Designs. It stands in for the plan's strata."""

import streamlit as st

from mrvcore.ui.form import Form

_KEY = "design-to-draw"


def hand_on(sampling: str, strata: int) -> None:
    st.session_state[_KEY] = ("map" if sampling == "map-strata" else sampling), strata
    for name in ("strata", "count"):
        Form.of("where").values.pop(name, None)


def design() -> tuple[str, int] | None:
    """The source of the strata, and their number."""
    taken: tuple[str, int] | None = st.session_state.get(_KEY)
    return taken


def forget() -> None:
    st.session_state.pop(_KEY, None)
