"""A named input with its label, unit, help and allowed values."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from mrvcore.errors import InputError, require_between, require_choice, require_whole
from mrvcore.numerals import is_plain_number, typed_number
from mrvcore.wording import listing

LONGEST_TEXT = 40
_CURRENCY = re.compile(r"[€$£]|\b(EUR|USD|GBP|CHF|AUD|CAD|NZD)\b", re.I)
_ABBREVIATED = re.compile(r"(?P<digits>.*\d)\s*(?P<suffix>[kKM])")  # 150k, 1.2M
_WHOLE_NUMBER = re.compile(r"[-+]?[0-9]{1,100}")
_MULTIPLIERS = {"k": 1e3, "K": 1e3, "M": 1e6}
_LINE = re.compile(r"[^\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]*")


@dataclass(frozen=True)
class Parameter:
    """One input, from which a flag, a widget and a part of a link are made.

    Its type is its default's. A default of None makes it an optional number.
    """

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
    longest: int = LONGEST_TEXT  # characters, for a text
    blank: str = ""  # what it means to leave an optional number out

    @property
    def caption(self) -> str:
        """The label with its unit: "Area, ha", or "Price per tonne"."""
        if not self.unit:
            return self.label
        if self.unit.startswith(("per ", "in ", "as ", "of ", "a ")):
            return f"{self.label} {self.unit}"
        return f"{self.label}, {self.unit}"

    @property
    def kind(self) -> type:
        if self.default is None:
            return float
        return type(self.default)

    def check(self, value: object) -> None:
        """Refuse a value that is not allowed."""
        is_left_out = value is None and self.default is None
        if self.choices:
            for choice in self._chosen(value):
                require_choice(self.label, choice, self.choices)
        elif self.kind is str:
            self._require_one_line(value)
        elif self.kind is int:
            require_whole(self.label, value, self.low, self.high, self.hint)
        elif not is_left_out:
            require_between(self.label, value, self.low, self.high, self.hint)

    def _chosen(self, value: object) -> list[object]:
        if not (self.several and isinstance(value, str)):
            return [value]
        if not value:
            return []
        return list(value.split(","))

    def _require_one_line(self, value: object) -> None:
        if not (isinstance(value, str) and len(value) <= self.longest and _LINE.fullmatch(value)):
            raise InputError(
                f"{self.label} must be one line of text, with no tabs or control codes, of at "
                f"most {self.longest} characters."
            )

    def parse(self, text: str) -> Any:
        """The checked value of a flag or a link. There, a lone point is the decimal mark."""
        value: object
        if self.kind is str:
            value = text
        elif self.kind is int and _WHOLE_NUMBER.fullmatch(text):
            value = int(text)  # a float would round a long seed
        elif is_plain_number(text):
            value = self._of_its_kind(float(text))
        elif re.search(r"\d", text):
            return self.read(text)
        elif self.kind is int:
            raise InputError(f"{self.label} must be a whole number, not {text[:40]!r}.")
        else:
            raise InputError(f"{self.label} must be a number, not {text[:40]!r}.")
        self.check(value)
        return value

    def read(self, text: str) -> float | None:
        """The checked number that a person typed into a box, or None for a blank.

        >>> Parameter(0.0, "Budget", "").read("€150k")
        150000.0
        """
        if not text.strip():
            return None
        number = self._read_share(text) if self.high <= 1 else self._read_amount(text)
        value = self._of_its_kind(number)
        self.check(value)
        return value

    def _read_share(self, text: str) -> float:
        number = typed_number(self.label, text, is_share=True, commas_group=True)
        fits_as_percentage = number > 1 and self.low <= number / 100 <= self.high
        if fits_as_percentage and "%" not in text:
            raise InputError(
                f"{self.label} is a share, and cannot be {number:g}. If you mean {number:g} %, "
                f"type that or {number / 100:g}."
            )
        return number

    def _read_amount(self, text: str) -> float:
        """It may come with its unit, a currency, and k or M."""
        bare = _CURRENCY.sub("", text.strip().removesuffix(self.unit))
        abbreviated = _ABBREVIATED.fullmatch(bare.strip())
        if not abbreviated:
            return typed_number(self.label, bare, commas_group=True)
        # No box shows 1,250k, so there the comma may well be a decimal mark.
        digits = typed_number(self.label, abbreviated["digits"])
        return round(digits * _MULTIPLIERS[abbreviated["suffix"]], 6)

    def _of_its_kind(self, number: float) -> float:
        if self.kind is int and number.is_integer():
            return int(number)
        return number

    def show(self, value: Any) -> str:
        """The value as a box or a table shows it."""
        if self.choices:
            return listing(self.choices[choice] for choice in value.split(",") if choice)
        if value is None:
            return ""
        if self.kind is str:
            return str(value)
        return f"{value:,.10g}"
