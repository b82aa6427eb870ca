"""The widget of a declared option, and what it holds when it shows a value."""

from collections.abc import Sequence
from typing import Any

from mrvcore.analysis.request.declaring import DeclaredOption, OptionKind
from mrvcore.numerals import spelled
from mrvcore.ui.form import Form

COLUMN_KINDS = (OptionKind.COLUMN, OptionKind.NUMERIC_COLUMN)


def ask_option(
    form: Form,
    option: DeclaredOption,
    proposal: Any = None,
    *,
    among: Sequence[Any] | None = None,
    label: str | None = None,
    **more: Any,
) -> Any:
    """Draw the option's widget, and return its value.

    Args:
        proposal: What it shows until the visitor chooses; the option's default unless given.
        among: The columns to choose from, or those of the choices that apply here.
        label: Takes the place of the option's own.
        more: Goes to the form's widget.
    """
    name = option.flag
    label = label or option.label
    if proposal is None:
        proposal = option.default
    more.setdefault("help", option.help)

    if option.kind is OptionKind.SWITCH:
        return form.toggle(name, label, bool(proposal), **more)
    if option.kind is OptionKind.CHOICE:
        more.setdefault("show", option.choices.__getitem__)
    if option.kind is OptionKind.CHOICE or option.kind in COLUMN_KINDS:
        more.setdefault("none", option.blank or None)
        offered = list(option.choices) if among is None else among
        return form.pick(name, label, offered, proposal, **more)
    return _ask_in_box(form, option, label, proposal, **more)


def _ask_in_box(form: Form, option: DeclaredOption, label: str, proposal: Any, **more: Any) -> Any:
    name = option.flag
    more.setdefault("placeholder", option.blank)
    if option.kind is OptionKind.NUMBER:
        return form.decimal(name, label, proposal, **more)
    if option.kind is OptionKind.WHOLE_NUMBER:
        return form.number(name, label, proposal, step=1, format="%d", **more)
    if option.kind is OptionKind.TEXT:
        return form.text(name, label, proposal or "", max_chars=option.longest, **more)
    raise TypeError(f"--{name} has no plain widget.")


def has_widget(option: DeclaredOption) -> bool:
    """Files and lists have none. A page asks for those in its own way."""
    return option.kind not in (OptionKind.TABLE, OptionKind.FILE, OptionKind.LIST)


def widget_value(option: DeclaredOption, value: object) -> object:
    """What the option's widget must hold for `ask_option` to return this value."""
    if option.kind in (OptionKind.SWITCH, OptionKind.WHOLE_NUMBER):
        return value
    if value is None:
        return ""
    if option.kind is OptionKind.CHOICE:
        return value
    return spelled(value)
