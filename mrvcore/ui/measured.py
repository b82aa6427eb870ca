"""What Your samples measured, when a visitor takes it to Explore and Economics as their inputs."""

from __future__ import annotations

from typing import TYPE_CHECKING

import streamlit as st

from mrvcore.ui import settings

if TYPE_CHECKING:
    from mrvcore.analysis.estimates.next_campaign import Measured


def use_as_inputs(measured: Measured) -> None:
    settings.update(measured.inputs)
    st.session_state["measured"] = measured


def is_in_use(measured: Measured) -> bool:
    return bool(settings.several(*measured.inputs) == measured.inputs)


def r2_range(name: str) -> tuple[float, float] | None:
    """The 95 % range of the r² of this name, for as long as its setting is the measured one."""
    measured: Measured | None = st.session_state.get("measured")
    if measured is None or measured.inputs.get(name) != settings.get(name):
        return None
    return measured.r2_range
