"""A named input with its label, unit, help and allowed values."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from mrvcore.errors import InputError, require_between, require_choice, require_whole
from mrvcore.wording import listing

LONGEST_TEXT = 40
_CURRENCY = re.compile(r"[€$£]|\b(EUR|USD|GBP|CHF|AUD|CAD|NZD)\b", re.I)
_LINE = re.compile(rf"[^\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]{{0,{LONGEST_TEXT}}}")


@dataclass(frozen=True)
class Parameter:
    """Its type is its default's. A default of None makes it an optional number."""

    default: Any
    label: str
    help: str
    unit: str = ""
    low: float = 0
    high: float = math.inf
    hint: str = ""  # added to a refusal
    choices: Mapping[Any, str] | None = None  # value: label
    several: bool = False  # any number of the choices, joined by commas
    plausible: tuple[float, float] | None = None  # beyond it, a value other than 0 earns a warning
    is_money: bool = False
    blank: str = ""  # what it means to leave an optional number out

    @property
    def caption(self) -> str:
        joint = " " if self.unit.startswith(("per ", "in ", "as ", "of ", "a ")) else ", "
        return f"{self.label}{joint}{self.unit}" if self.unit else self.label

    @property
    def kind(self) -> type:
        return float if self.default is None else type(self.default)

    def check(self, value: object) -> None:
        if self.choices and self.several and isinstance(value, str):
            for choice in value.split(",") if value else ():
                require_choice(self.label, choice, self.choices)
        elif self.choices:
            require_choice(self.label, value, self.choices)
        elif self.kind is str:
            if not (isinstance(value, str) and _LINE.fullmatch(value)):
                raise InputError(
                    f"{self.label} must be one line of text, with no tabs or control codes, of at "
                    f"most {LONGEST_TEXT} characters."
                )
        elif self.kind is int:
            require_whole(self.label, value, self.low, self.high, self.hint)
        elif value is not None or self.default is not None:
            require_between(self.label, value, self.low, self.high, self.hint)

    def parse(self, text: str) -> Any:
        """The checked value that `text` spells."""
        try:
            value = self.kind(text)
        except ValueError:
            if re.search(r"\d[,%\s]", text):  # as a person types it
                return self.read(text)
            number = "a whole number" if self.kind is int else "a number"
            raise InputError(f"{self.label} must be {number}, not {text[:40]!r}.") from None
        self.check(value)
        return value

    def read(self, text: str) -> float | None:
        """The checked number that a person typed, or None for a blank."""
        if not text.strip():
            return None
        is_share = self.high <= 1
        bare = _CURRENCY.sub("", text.strip().removesuffix(self.unit)) if not is_share else text
        if scaled := re.fullmatch(r"(.*\d)\s*([kKM])", bare.strip()):
            number = round(
                typed_number(self.label, scaled[1]) * (1e6 if scaled[2] == "M" else 1e3), 6
            )
        else:
            number = typed_number(self.label, bare, is_share=is_share)
        if is_share and "%" not in text and number > 1 and self.low <= number / 100 <= self.high:
            raise InputError(
                f"{self.label} is a share, and cannot be {number:g}. If you mean {number:g} %, "
                f"type that or {number / 100:g}."
            )
        value = int(number) if number.is_integer() and self.kind is int else number
        self.check(value)
        return value

    def show(self, value: Any) -> str:
        if self.choices:
            return listing(self.choices[choice] for choice in value.split(",") if choice)
        return "" if value is None else value if self.kind is str else f"{value:,.10g}"


def spelled(value: object) -> str:
    """The shortest text that reads back as `value`, for a link or a command."""
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def typed_number(label: str, text: str, *, is_share: bool = False) -> float:
    """A number as people type it, with a decimal point or comma and any grouping of thousands.

    >>> [typed_number("Rate", text) for text in ("0,3", "0,125", "150,000", "1.234,5", "4 000")]
    [0.3, 0.125, 150000.0, 1234.5, 4000.0]
    >>> typed_number("Buffer", "12 %", is_share=True)
    0.12
    """
    digits = re.sub(r"[\s'’]", "", text).replace("−", "-")
    if is_share and digits.endswith("%"):
        return round(typed_number(label, digits[:-1]) / 100, 12)
    if re.fullmatch(r"[1-9]\d{0,2}\.\d\d0", digits):  # nobody pads a decimal so, but some may
        whole, decimal = digits.replace(".", ""), spelled(float(digits))
        raise InputError(f"{label} could be {whole} or {decimal}. Type one of those.")
    if re.fullmatch(r"-?[1-9]\d{0,2}(,\d\d)*(,\d{3})+(\.\d*)?", digits):
        digits = digits.replace(",", "")
    elif re.fullmatch(r"-?[1-9]\d{0,2}((\.\d{3})+,\d*|(\.\d{3}){2,})", digits):
        digits = digits.replace(".", "")
    try:
        return float(digits.replace(",", "."))
    except ValueError:
        raise InputError(f"{label} must be a number, not {text[:40]!r}.") from None
