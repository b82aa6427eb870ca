"""Widgets for the settings, labelled and checked by their parameters."""

from collections.abc import Callable, Iterable
from typing import Any

import streamlit as st

from mrvcore.errors import InputError
from mrvcore.parameters import LONGEST_TEXT, Parameter
from mrvcore.ui import settings
from mrvcore.ui.settings import SETTINGS
from mrvcore.ui.show import units_unbroken

Consequence = Callable[[Any], dict[str, Any]]  # the other settings that change with a new value


def steps(first: float, last: float, step: float) -> list[float]:
    """
    >>> steps(0, 0.3, 0.1)
    [0.0, 0.1, 0.2, 0.3]
    """
    return [round(first + k * step, 9) for k in range(round((last - first) / step) + 1)]


SIZES = [*range(4, 20), *range(20, 100, 5), *range(100, 200, 10), *range(200, 641, 20)]
VARIANCES = [*steps(25, 275, 25), *steps(300, 2500, 50)]
R2 = steps(0, 0.99, 0.01)


def bound(key: str, value: object, keep: Callable[[Any], object]) -> dict[str, Any]:
    """The arguments of a widget that shows `value` and hands each change to `keep`."""
    # Assigning only on a difference leaves a slider alone while it is being dragged.
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {
        "key": key,
        "on_change": lambda: keep(st.session_state[key]),
        "persist_state": "session",
    }


def _setting(name: str, also: Consequence = lambda new: {}) -> dict[str, Any]:
    key, parameter = f"set-{name}", SETTINGS[name]
    value = settings.get(name)
    if settings.is_refused(name):  # what was typed stays, to be corrected
        value = st.session_state.get(key, value)
    elif value is not None:
        value = parameter.kind(value)
    arguments = bound(key, value, lambda new: settings.update({name: new} | also(new)))
    return arguments | {"label": units_unbroken(parameter.caption), "help": parameter.help or None}


def slider(name: str, stops: Iterable[float], show: Callable[[Any], str] | None = None) -> None:
    """A value that came from a link or another page becomes one more stop."""
    parameter = SETTINGS[name]
    options = {parameter.kind(stop) for stop in stops}
    extra = st.session_state.setdefault(f"stops-{name}", set())
    extra |= {parameter.kind(settings.get(name))} - options
    st.select_slider(
        options=sorted(options | extra), format_func=show or parameter.show, **_setting(name)
    )


def number(name: str, step: int) -> None:
    """A whole number with steppers. It has no bounds of its own, so a refusal names the cause."""
    st.number_input(step=step, format="%d", **_setting(name))


def typed(name: str, **options: Any) -> None:
    """Any number. Left blank, it returns to its default."""
    parameter = SETTINGS[name]

    def keep(value: float | None) -> None:
        settings.update({name: parameter.default if value is None else value})

    typed_value(name, parameter, settings.get(name), keep, **options)


def typed_value(
    field: str,
    parameter: Parameter,
    value: float | None,
    keep: Callable[[Any], object],
    **options: Any,
) -> None:
    """A text box, since a browser's number box drops a comma and would read 0,3 as 3."""

    def read(text: str) -> None:
        try:
            number = parameter.read(text)
        except InputError as error:
            settings.refuse(field, error)
        else:
            settings.accept(field)
            keep(number)

    key, shown = f"typed-{field}", parameter.show(value)
    if settings.is_refused(field):  # what was typed stays, to be corrected
        shown = st.session_state.get(key, shown)
    texts = {"label": parameter.caption, "help": parameter.help, "placeholder": parameter.blank}
    options = texts | options
    options["label"] = units_unbroken(options["label"])
    st.text_input(**options, autocomplete="off", **bound(key, shown, read))


def text(name: str, **options: Any) -> None:
    st.text_input(max_chars=LONGEST_TEXT, **_setting(name) | options)


def choice(name: str, also: Consequence = lambda new: {}) -> None:
    parameter = SETTINGS[name]
    st.selectbox(
        options=list(parameter.choices or ()), format_func=parameter.show, **_setting(name, also)
    )


def switch(name: str) -> None:
    """For a setting that is "on" or "off"."""

    def keep(on: bool) -> None:
        settings.update({name: "on" if on else "off"})

    arguments = bound(f"set-{name}", settings.get(name) == "on", keep)
    st.toggle(SETTINGS[name].caption, help=SETTINGS[name].help, **arguments)


def project_sliders() -> None:
    """The paper's three numbers."""
    slider("variance", VARIANCES)
    slider("r2", R2)
    slider("n", SIZES)


def replicates() -> None:
    slider("replicates", [100, 300, 1000, 3000, 10_000, 30_000, 100_000])
