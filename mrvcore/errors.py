"""The error that bad input raises, and the checks that many modules share."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Self, cast

from mrvcore.wording import listing


class InputError(ValueError):
    """Input that cannot be used. The message says what is wrong, where, and how to mend it.

    Args:
        message: The sentence for the user.
        remedy: The option that settles the matter, if one does, so that the command line can quote
            its flag and a page can offer its control.

    >>> import mrvcore
    >>> try:
    ...     mrvcore.Design.stratified(["a", "a", "b"], {"a": 30, "b": 10})
    ... except InputError as error:
    ...     print(error.remedy)
    merge
    """

    def __init__(self, message: str, *, remedy: str | None = None) -> None:
        super().__init__(message)
        self.remedy = remedy


class ModelError(InputError):
    """The sample is usable, but this working model cannot be fitted to it."""


class Doubt(str):
    """A warning that an option would settle, so that a page can offer its control beside it."""

    remedy: str

    def __new__(cls, text: str, remedy: str = "") -> Self:
        doubt = super().__new__(cls, text)
        doubt.remedy = remedy
        return doubt


def require_between(name: str, value: object, low: float, high: float, hint: str = "") -> None:
    """Refuse anything but a number from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{name} must be a number, not {str(value)[:40]!r}.")
    is_within = low <= cast(float, value) <= high  # which NaN is not
    if not is_within:
        bounds = f"between {low:,.12g} and {high:,.12g}"
        if math.isinf(high):
            bounds = f"at least {low:,.12g}"
        raise InputError(f"{name} must be {bounds}, not {str(value)[:40]}. {hint}".strip())


def require_whole(name: str, value: object, low: float, high: float, hint: str = "") -> None:
    require_between(name, value, low, high, hint)
    if not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {value}.")


def require_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be {listing(choices, 'or')}, not {str(value)[:40]!r}.")


def require_kind(name: str, value: object, kind: type) -> None:
    if not isinstance(value, kind):
        raise InputError(f"{name} must be of type {kind.__name__}, not {type(value).__name__}.")
