"""A named input with its label, unit, help and allowed values."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from mrvcore.errors import InputError, require_between, require_choice, require_whole

LONGEST_TEXT = 40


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

    @property
    def caption(self) -> str:
        joint = " " if self.unit.startswith(("per ", "in ", "as ")) else ", "
        return f"{self.label}{joint}{self.unit}" if self.unit else self.label

    @property
    def kind(self) -> type:
        return float if self.default is None else type(self.default)

    def check(self, value: object) -> None:
        if self.choices:
            require_choice(self.label, value, self.choices)
        elif self.kind is str:
            if not (isinstance(value, str) and len(value) <= LONGEST_TEXT and value.isprintable()):
                raise InputError(f"{self.label} must be text of at most {LONGEST_TEXT} characters.")
        elif self.kind is int:
            require_whole(self.label, value, self.low, self.high, self.hint)
        elif value is not None or self.default is not None:
            require_between(self.label, value, self.low, self.high, self.hint)

    def parse(self, text: str) -> Any:
        """The checked value that `text` spells."""
        try:
            value = self.kind(text)
        except ValueError:
            number = "a whole number" if self.kind is int else "a number"
            raise InputError(f"{self.label} must be {number}, not {text[:40]!r}.") from None
        self.check(value)
        return value

    def show(self, value: Any) -> str:
        if self.choices:
            return self.choices[value]
        return "" if value is None else value if self.kind is str else f"{value:,.10g}"


def spelled(value: object) -> str:
    """The shortest text that reads back as `value`, for a link or a command."""
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)
