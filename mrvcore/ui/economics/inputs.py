"""The controls of a scenario: what a developer has in hand, then the rest by question."""

import math
from dataclasses import replace

import streamlit as st

from mrvcore.economics import doubt
from mrvcore.economics.assumptions.choices import FREE
from mrvcore.economics.assumptions.doubts import DOUBTED
from mrvcore.economics.assumptions.soil import SPREAD, TYPICAL_VARIANCES
from mrvcore.economics.scenario import INPUTS
from mrvcore.errors import InputError
from mrvcore.standards.rules import RULES
from mrvcore.ui import controls, settings

LIFE, DOUBT = "How long does it run, and who is paid?", "How sure are you of the inputs?"
_RANGE_LABELS = {
    "rate": "Rate",
    "price": "Price",
    "variance": "Spread",
    "r2": "Map r²",
    "correlation": "Correlation",
}


def ask(opened: str | None = None) -> None:
    """`opened` is a question whose inputs are wanted in view."""
    _row("area", "budget")
    with _side_by_side():
        controls.choice("rule", also=_usual_buffer)
        controls.typed("strata")
    if settings.get("rule") == "custom":
        _row("custom_quantile", "custom_allowance", "custom_floor")
    with _side_by_side():
        controls.typed("r2")
        _spread("variance", "Stock spread, t C/ha")
    _typical_spreads()
    _row("map_price_per_ha", "map_price")
    questions = {
        LIFE: _life,
        DOUBT: _ranges,
        "How much carbon, at what price?": _carbon,
        "What does sampling cost?": _costs,
        "What is known of the soil?": _soil,
        "Do you want to fix a choice?": _choices,
    }
    for question, draw in questions.items():
        with st.expander(question, expanded=question == opened, type="compact"):
            draw()
    st.caption("The defaults are plausible starting points, not measurements.")


def _side_by_side() -> st.delta_generator.DeltaGenerator:
    return st.container(horizontal=True, wrap=False, vertical_alignment="bottom")


def _row(*names: str) -> None:
    with _side_by_side():
        for name in names:
            controls.typed(name)


def _spread(name: str, label: str) -> None:
    """A variance, asked for as a standard deviation."""
    variance = settings.get(name)

    def keep(sd: float | None) -> None:
        settings.update({name: INPUTS[name].default if sd is None else float(f"{sd**2:.12g}")})

    shown = None if variance is None else float(f"{math.sqrt(variance):.4g}")
    parameter = SPREAD if name == "variance" else replace(SPREAD, help=INPUTS[name].help)
    controls.typed_value(f"{name}_as_sd", parameter, shown, keep, label=label)


def _typical_spreads() -> None:
    """They set the spread, and nothing else."""

    def choose(size: str | None) -> None:
        if size:
            settings.accept("variance_as_sd")
            settings.update({"variance": TYPICAL_VARIANCES[size]})

    now = settings.get("variance")
    matching = next((size for size, typical in TYPICAL_VARIANCES.items() if typical == now), None)
    st.pills(
        "A typical spread for",
        list(TYPICAL_VARIANCES),
        wrap=True,
        **controls.bound("typical-spread", matching, choose),
    )


def _life() -> None:
    _row("farmer_payment", "farmer_share")
    _row("crediting_years", "years")
    _row("discount", "verification_cost")


def _ranges() -> None:
    with st.container(horizontal=True):
        st.button("Start from wide ranges", on_click=_widen)
        ends = {f"{name}_{side}": None for name in DOUBTED for side in ("low", "high")}
        if any(settings.get(end) is not None for end in ends):
            st.button("Clear", type="tertiary", on_click=settings.update, args=(ends,))
    for name, label in _RANGE_LABELS.items():
        with _side_by_side():
            for side in ("low", "high"):
                if name == "variance":
                    _spread(f"{name}_{side}", f"{label}, {side}")
                else:
                    controls.typed(f"{name}_{side}", label=f"{label}, {side}")
    st.caption("The truth should lie between low and high nine times in ten.")


def _widen() -> None:
    try:
        wide = doubt.wide_ranges(settings.scenario())
    except InputError:  # the page is already saying what to mend
        return
    settings.update({end: value for end, value in wide.items() if settings.get(end) is None})


def _carbon() -> None:
    _row("rate", "price")
    with _side_by_side():
        controls.typed("buffer")
        controls.text("currency")


def _costs() -> None:
    _row("cost", "core_cost")
    _row("control_cost", "fixed_costs")


def _soil() -> None:
    _row("correlation", "r2_change")
    _row("strata_r2", "overlap")
    _row("variance", "control_variance")
    _row("core_sd", "lab_error")


def _choices() -> None:
    controls.choice("sampling")
    points = {FREE: "Whichever pays best", **(INPUTS["design"].choices or {})}
    now = settings.get("design") if "design" in _fixed() else FREE
    st.selectbox(
        "Points",
        list(points),
        format_func=points.__getitem__,
        help=INPUTS["design"].help,
        **controls.bound(
            "fix-design", now, lambda new: _fix("design", None if new == FREE else new)
        ),
    )
    with _side_by_side():
        _fixable("n")
        _fixable("cores")
    controls.typed_value(
        "control_n",
        INPUTS["control_n"],
        settings.get("control_n") or None,
        lambda size: settings.update({"control_n": size or 0}),
        placeholder="as the standard needs",
    )


def _fixed() -> set[str]:
    return set(filter(None, settings.get("fix").split(",")))


def _fix(name: str, value: object) -> None:
    """None leaves the choice to the search."""
    fixed = _fixed() - {name} if value is None else _fixed() | {name}
    settings.update({"fix": ",".join(sorted(fixed))} | ({} if value is None else {name: value}))


def _fixable(name: str) -> None:
    value = settings.get(name) if name in _fixed() else None
    controls.typed_value(
        f"fixed_{name}", INPUTS[name], value, lambda new: _fix(name, new), placeholder="the best"
    )


def _usual_buffer(rule: str) -> dict[str, float]:
    """A buffer that was the old standard's usual one follows the new standard."""
    old, new = (RULES.get(name) for name in (settings.get("rule"), rule))
    follows = old and old.usual_buffer in (None, settings.get("buffer"))
    return {"buffer": new.usual_buffer} if follows and new and new.usual_buffer else {}
