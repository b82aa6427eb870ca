"""The widgets of the options of `mrvcore sample`, made from their declarations."""

from collections.abc import Sequence
from typing import Any

from mrvcore.analysis.request.declaring import OptionGroup
from mrvcore.ui.declared import ask_option
from mrvcore.ui.form import Form


def ask_field(
    form: Form,
    group: type[OptionGroup],
    name: str,
    proposal: object = None,
    among: Sequence[str] | None = None,
    *,
    label: str | None = None,
) -> Any:
    """The value of a group's field. A column is chosen from those in `among`."""
    (option,) = (option for option in group.declared() if option.name == name)
    if option.parser:
        text = ask_option(form, option, option.speller(proposal or option.default))
        return option.parser(text or "")
    return ask_option(form, option, proposal, among=among, label=label)


def ask_count(form: Form, name: str, label: str, proposal: int, help: str | None = None) -> int:
    return int(form.number(name, label, proposal, help=help, step=1, format="%d"))
