"""What Your samples measured, as Explore and Economics receive it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import streamlit as st

from mrvcore.ui import settings

if TYPE_CHECKING:
    from mrvcore.analysis.measured import Measured


def carry(found: Measured) -> None:
    settings.update(found.inputs)
    st.session_state["measured"] = found


def is_carried(found: Measured) -> bool:
    return bool(settings.several(*found.inputs) == found.inputs)


def r2_range(name: str) -> tuple[float, float] | None:
    """The 95 % range of this r², for as long as its setting is the measured one."""
    found: Measured | None = st.session_state.get("measured")
    return found.r2_range if found and found.inputs.get(name) == settings.get(name) else None
