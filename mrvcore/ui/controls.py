"""Widgets for the settings, labelled and checked by their parameters."""

from collections.abc import Callable, Iterable
from typing import Any

import streamlit as st

from mrvcore import wording
from mrvcore.economics.assumptions.quantities import are_one_currency, typed_quantity
from mrvcore.economics.assumptions.units import Units
from mrvcore.errors import InputError
from mrvcore.parameters import Parameter
from mrvcore.ui import settings
from mrvcore.ui.settings import SETTINGS
from mrvcore.ui.show import units_unbroken

WidgetArguments = dict[str, Any]  # keywords of a Streamlit call
Consequence = Callable[[Any], dict[str, Any]]  # the other settings that change with a new value


def steps(first: float, last: float, step: float) -> list[float]:
    """The stops of a slider, both ends included.

    >>> steps(0, 0.3, 0.1)
    [0.0, 0.1, 0.2, 0.3]
    """
    count = round((last - first) / step) + 1
    return [round(first + index * step, 9) for index in range(count)]


SIZES = [*range(4, 20), *range(20, 100, 5), *range(100, 200, 10), *range(200, 641, 20)]
VARIANCES = [*steps(25, 275, 25), *steps(300, 2500, 50)]
R2 = steps(0, 0.99, 0.01)
RANGES = range(1, 129)


def bound(key: str, value: object, keep: Callable[[Any], object]) -> WidgetArguments:
    """The arguments of a widget that shows `value`, and calls `keep` with each new value."""
    # Assigning only on a difference leaves a slider alone while it is being dragged.
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {
        "key": key,
        "on_change": lambda: keep(st.session_state[key]),
        "persist_state": "session",
    }


def _no_consequence(value: object) -> dict[str, Any]:
    return {}


def _bound_to_setting(name: str, also: Consequence = _no_consequence) -> WidgetArguments:
    parameter = SETTINGS[name]
    key = f"set-{name}"
    value = settings.get(name)
    if settings.is_refused(name):  # what was typed stays, to be corrected
        value = st.session_state.get(key, value)
    elif value is not None:
        value = parameter.kind(value)

    def keep(new_value: object) -> None:
        settings.update({name: new_value} | also(new_value))

    texts = {"label": units_unbroken(parameter.caption), "help": parameter.help or None}
    return bound(key, value, keep) | texts


def slider(name: str, stops: Iterable[float], show: Callable[[Any], str] | None = None) -> None:
    """A slider over `stops`. A value that came from a link or another page becomes one more."""
    parameter = SETTINGS[name]
    usual_stops = {parameter.kind(stop) for stop in stops}
    extra_stops = st.session_state.setdefault(f"stops-{name}", set())
    value = parameter.kind(settings.get(name))
    if value not in usual_stops:
        extra_stops.add(value)
    st.select_slider(
        options=sorted(usual_stops | extra_stops),
        format_func=show or parameter.show,
        **_bound_to_setting(name),
    )


def number(name: str, step: int) -> None:
    """A whole number with steppers. It has no bounds of its own, so a refusal names the cause."""
    st.number_input(step=step, format="%d", **_bound_to_setting(name))


def typed(name: str, **options: Any) -> None:
    """Any number. Left blank, it returns to its default."""
    parameter = SETTINGS[name]

    def keep(value: float | None) -> None:
        if value is None:
            value = parameter.default
        settings.update({name: value})

    typed_value(name, parameter, settings.get(name), keep, **options)


def typed_value(
    field: str,
    parameter: Parameter,
    value: float | None,
    keep: Callable[[Any], object],
    **options: Any,
) -> None:
    """A text box, since a browser's number box drops a comma and would read 0,3 as 3.

    It shows the visitor's units. A unit or a currency that is typed with the number becomes theirs.
    """
    units = settings.filled(Units)

    def read(text: str) -> None:
        try:
            quantity = typed_quantity(parameter, text, units)
        except InputError as error:
            settings.refuse(field, error)
        else:
            settings.accept(field)
            _adopt_units(quantity.stated)
            keep(quantity.value)

    key = f"typed-{field}"
    shown = units.show(parameter, value)
    if settings.is_refused(field):  # what was typed stays, to be corrected
        shown = st.session_state.get(key, shown)
    label = units.parameter(parameter).caption
    options = {"label": label, "help": parameter.help, "placeholder": parameter.blank} | options
    options["label"] = units_unbroken(options["label"])
    st.text_input(**options, autocomplete="off", **bound(key, shown, read))


def _adopt_units(stated: dict[str, str]) -> None:
    currency = settings.get("currency")
    if are_one_currency(stated.get("currency", currency), currency):
        stated = stated | {"currency": currency}
    settings.update(stated)


def text(name: str, **options: Any) -> None:
    st.text_input(max_chars=SETTINGS[name].longest, **_bound_to_setting(name) | options)


def choice(name: str, also: Consequence = _no_consequence) -> None:
    """One of the parameter's choices. `also` gives the other settings that a choice changes."""
    parameter = SETTINGS[name]
    options = list(parameter.choices or ())
    st.selectbox(options=options, format_func=parameter.show, **_bound_to_setting(name, also))


def switch(name: str) -> None:
    """For a setting that is "on" or "off"."""

    def keep(is_on: bool) -> None:
        settings.update({name: "on" if is_on else "off"})

    arguments = bound(f"set-{name}", settings.is_on(name), keep)
    st.toggle(SETTINGS[name].caption, help=SETTINGS[name].help or None, **arguments)


def folded(label: str, ask: Callable[[], object], **options: Any) -> None:
    """A fold of controls, which are drawn only while it is open or may hold a refused value."""
    fold = st.expander(label, key=f"inputs-{label}", on_change="rerun", **options)
    if fold.open or settings.has_refusals():
        with fold:
            ask()


# Controls that several pages share


def project_sliders() -> None:
    """The paper's three numbers."""
    slider("variance", VARIANCES)
    slider("r2", R2)
    slider("n", SIZES)


def replicates() -> None:
    slider("replicates", [100, 300, 1000, 3000, 10_000, 30_000, 100_000])


def confidence() -> None:
    slider("confidence", [0.8, 0.9, 0.95, 0.99], wording.level)


def seed() -> None:
    number("seed", step=1)
