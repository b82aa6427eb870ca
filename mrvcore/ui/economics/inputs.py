"""The controls of a scenario: what a developer has in hand, then the rest by question."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from mrvcore.economics.assumptions.choices import FREE
from mrvcore.economics.assumptions.presets import AGGREGATOR
from mrvcore.economics.assumptions.project import PERMANENCE_PERIODS
from mrvcore.economics.assumptions.ranges import UNCERTAIN_INPUTS
from mrvcore.economics.assumptions.scenario import INPUTS
from mrvcore.economics.assumptions.soil import SPREAD, TYPICAL_VARIANCES
from mrvcore.economics.risk.input_uncertainty import wide_ranges
from mrvcore.errors import InputError
from mrvcore.parameters import Parameter
from mrvcore.standards.rules import RULES
from mrvcore.ui import controls, settings
from mrvcore.ui.economics import boundary

FIELDS = "Is it many fields?"
LIFE = "How long does it run, and who is paid?"
RANGES = "How sure are you of the inputs?"
_RANGE_LABELS = {
    "rate": "Rate",
    "price": "Price",
    "variance": "Spread",
    "r2": "Map r²",
    "correlation": "Correlation",
}


def ask(opened: str | None = None) -> None:
    """Those that move the answer most come first. `opened` is a question to show unfolded."""
    with _side_by_side():
        controls.typed("area")
        controls.choice("rule", also=_usual_buffer)
    _inputs_of_the_standard()
    _row("rate", "price")
    _row("farmer_payment", "budget")
    with _side_by_side():
        controls.typed("cost")
        _spread("variance", replace(SPREAD, label="Stock spread"))
    _typical_spreads()
    questions = {
        FIELDS: _fields,
        LIFE: _life,
        RANGES: _ranges,
        "Is there a map, and how many strata?": _map_and_strata,
        "What is known of the soil?": _soil,
        "What else does it cost?": _costs,
        "Acres, t CO2e or another currency?": _units,
        "Do you want to fix a choice?": _choices,
    }
    for question, draw in questions.items():
        controls.folded(question, draw, expanded=question == opened, type="compact")
    st.caption("The defaults are plausible starting points, not measurements.")


def _side_by_side() -> st.delta_generator.DeltaGenerator:
    return st.container(horizontal=True, wrap=False, vertical_alignment="bottom")


def _row(*names: str) -> None:
    with _side_by_side():
        for name in names:
            controls.typed(name)


def _inputs_of_the_standard() -> None:
    rule = RULES.get(settings.get("rule"))
    if rule is None:
        _row("custom_quantile", "custom_allowance", "custom_floor")
    elif rule.permanence_discounts:
        _permanence()


def _permanence() -> None:
    def keep(years: int) -> None:
        settings.update({"permanence": years})

    chosen = settings.get("permanence")
    if chosen not in PERMANENCE_PERIODS:  # a link gave it, and the page says so
        chosen = None
    parameter = INPUTS["permanence"]
    bound = controls.bound("permanence", chosen, keep)
    st.selectbox(parameter.caption, PERMANENCE_PERIODS, help=parameter.help, **bound)


def _spread(name: str, parameter: Parameter, **options: Any) -> None:
    """A variance, asked for as a standard deviation."""

    def keep(sd: float | None) -> None:
        variance = INPUTS[name].default
        if sd is not None:
            variance = float(f"{sd**2:.12g}")
        settings.update({name: variance})

    shown = None
    if settings.get(name) is not None:
        shown = float(f"{math.sqrt(settings.get(name)):.4g}")
    controls.typed_value(f"{name}_as_sd", parameter, shown, keep, **options)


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


def _fields() -> None:
    boundary.ask()
    with _side_by_side():
        _count("fields", placeholder="none")
        _count("control_sites", placeholder="the best")
    if settings.get("fields") or settings.get("control_sites"):
        with _side_by_side():
            controls.typed("field_cost")
            if settings.get("fields"):
                _count("points_per_field", placeholder="the best")
        _row("field_sd", "field_share")
    else:
        label = "Try an aggregator: 35,000 ha in 900 fields"
        st.button(label, on_click=settings.update, args=(AGGREGATOR,))


def _count(name: str, placeholder: str) -> None:
    """A whole number of which 0 means that it is not given, and shows as a blank."""

    def keep(count: int | None) -> None:
        settings.update({name: count or 0})

    shown = settings.get(name) or None
    controls.typed_value(name, INPUTS[name], shown, keep, placeholder=placeholder)


def _life() -> None:
    _row("crediting_years", "years")
    _row("discount", "farmer_share")


def _ranges() -> None:
    with st.container(horizontal=True):
        st.button("Start from wide ranges", on_click=_widen)
        ends = {f"{name}_{side}": None for name in UNCERTAIN_INPUTS for side in ("low", "high")}
        if any(settings.get(end) is not None for end in ends):
            st.button("Clear", type="tertiary", on_click=settings.update, args=(ends,))
    for name, label in _RANGE_LABELS.items():
        with _side_by_side():
            for side in ("low", "high"):
                if name == "variance":
                    end = replace(SPREAD, help=INPUTS[f"{name}_{side}"].help)
                    _spread(f"{name}_{side}", end, label=f"{label}, {side}")
                else:
                    controls.typed(f"{name}_{side}", label=f"{label}, {side}")
    st.caption("The truth should lie between low and high nine times in ten.")


def _widen() -> None:
    try:
        wide = wide_ranges(settings.scenario())
    except InputError:  # the page is already saying what to mend
        return
    settings.update({end: value for end, value in wide.items() if settings.get(end) is None})


def _map_and_strata() -> None:
    _row("r2", "r2_change")
    _row("map_price_per_ha", "map_price")
    _row("strata", "strata_r2", "overlap")


def _soil() -> None:
    _row("correlation", "lab_error")
    _row("variance", "control_variance")
    _row("core_sd")


def _costs() -> None:
    _row("verification_cost", "fixed_costs")
    _row("control_cost", "core_cost")
    _row("buffer")


def _units() -> None:
    with _side_by_side():
        controls.choice("area_unit")
        controls.choice("carbon_unit")
    controls.text("currency")
    st.caption("Or type the unit with a number: 20,000 acres, 0.5 t CO2e/acre, or A\\$35.")


def _choices() -> None:
    controls.choice("sampling")
    _points()
    with _side_by_side():
        _fixable("n")
        _fixable("cores")
    _count("control_n", placeholder="as the standard needs")


def _points() -> None:
    def keep(points: str) -> None:
        if points == FREE:
            _fix("design", None)
        else:
            _fix("design", points)

    labels = {FREE: "Whichever pays best", **(INPUTS["design"].choices or {})}
    st.selectbox(
        "Points",
        list(labels),
        format_func=labels.__getitem__,
        help=INPUTS["design"].help,
        **controls.bound("fix-design", _fixed_value("design") or FREE, keep),
    )


def _fixed_names() -> set[str]:
    return set(filter(None, settings.get("fix").split(",")))


def _fixed_value(name: str) -> Any:
    """None if the choice is left to the optimiser."""
    if name not in _fixed_names():
        return None
    return settings.get(name)


def _fix(name: str, value: object) -> None:
    """None leaves the choice to the optimiser."""
    fixed = _fixed_names() - {name}
    changes = {}
    if value is not None:
        fixed.add(name)
        changes[name] = value
    settings.update(changes | {"fix": ",".join(sorted(fixed))})


def _fixable(name: str) -> None:
    keep = partial(_fix, name)
    value = _fixed_value(name)
    controls.typed_value(f"fixed_{name}", INPUTS[name], value, keep, placeholder="the best")


def _usual_buffer(rule: str) -> dict[str, float]:
    """A buffer that was the old standard's usual one follows the new standard."""
    old = RULES.get(settings.get("rule"))
    new = RULES.get(rule)
    if old is None or new is None or new.usual_buffer is None:
        return {}
    was_typed = old.usual_buffer not in (None, settings.get("buffer"))
    if was_typed:
        return {}
    return {"buffer": new.usual_buffer}
