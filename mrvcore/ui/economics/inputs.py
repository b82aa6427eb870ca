"""The controls of a scenario."""

from dataclasses import asdict

import streamlit as st

from mrvcore.economics.scenario import INPUTS, PRESETS
from mrvcore.standards.rules import RULES
from mrvcore.ui import controls, settings

_SIZES = [*controls.SIZES, *range(700, 2000, 100), *range(2000, 10_001, 500)]


def ask() -> None:
    _presets()
    _side_by_side(area=100, years=1)
    _side_by_side(rate=0.05, price=5)
    _side_by_side(cost=10, buffer=0.01)
    with st.container(horizontal=True, wrap=False):
        controls.choice("rule", also=_usual_buffer)
        controls.text("currency", width=90)
    if settings.get("rule") == "custom":
        for name in ("custom_quantile", "custom_allowance", "custom_floor"):
            controls.number(name, 0.01)
    controls.project_sliders(_SIZES)
    with st.expander("Design and control sites"):
        controls.choice("design")
        if settings.get("design") == "paired":
            controls.slider("correlation", controls.R2)
            controls.slider("r2_change", controls.R2)
        controls.number("control_n", 10)
        if settings.get("control_n"):
            controls.number("control_variance", 50)
            controls.number("control_cost", 10)
    with st.expander("Lab error and other costs"):
        controls.number("lab_error", 0.5)
        controls.number("fixed_costs", 1000)
        controls.number("map_price", 1000)
    st.caption("The presets and defaults are plausible starting points, not measurements.")


def _presets() -> None:
    def choose(title: str | None) -> None:
        if title:
            settings.update(asdict(PRESETS[title]) | settings.several("currency"))

    now = settings.several(*INPUTS) | {"currency": INPUTS["currency"].default}
    matching = next((title for title, own in PRESETS.items() if asdict(own) == now), None)
    st.pills(
        "Start from",
        list(PRESETS),
        label_visibility="collapsed",
        wrap=True,
        **controls.bound("economics-preset", matching, choose),
    )


def _side_by_side(**steps: float) -> None:
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
        for name, step in steps.items():
            controls.number(name, step)


def _usual_buffer(rule: str) -> dict[str, float]:
    """A buffer that was the old standard's usual one follows the new standard."""
    old, new = (RULES.get(name) for name in (settings.get("rule"), rule))
    follows = old and old.usual_buffer in (None, settings.get("buffer"))
    return {"buffer": new.usual_buffer} if follows and new and new.usual_buffer else {}
