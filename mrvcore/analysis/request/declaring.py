"""How an option is declared: once, with all that its flag, widget and printed command need."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from enum import Enum, auto
from typing import Any, ClassVar

from mrvcore.errors import InputError, require_between, require_whole
from mrvcore.numerals import flag_number, spelled
from mrvcore.wording import listing


class OptionKind(Enum):
    """What an option holds, which decides its flag and its widget."""

    SWITCH = auto()  # on or off
    NUMBER = auto()
    WHOLE_NUMBER = auto()
    TEXT = auto()
    CHOICE = auto()  # one of `choices`
    COLUMN = auto()  # the name of a column of the samples
    NUMERIC_COLUMN = auto()
    TABLE = auto()  # a table, with how to read it
    FILE = auto()
    LIST = auto()  # the flag is repeated, and `parser` reads each item


_METAVARS = {
    OptionKind.WHOLE_NUMBER: "N",
    OptionKind.COLUMN: "COL",
    OptionKind.NUMERIC_COLUMN: "COL",
    OptionKind.TABLE: "FILE",
    OptionKind.FILE: "FILE",
}


@dataclass(frozen=True)
class DeclaredOption:
    """One option. Its flag, its widget and an error's remedy all go by the name in `flag`."""

    kind: OptionKind
    label: str  # of the widget, and in a refusal
    help: str  # of the flag and the widget
    default: object = None
    blank: str = ""  # what it means to leave the option out
    low: float = -math.inf
    high: float = math.inf
    hint: str = ""  # added to the refusal of a number
    longest: int | None = None  # the characters that its text box takes
    choices: Mapping[Any, str] = field(default_factory=dict)  # value: label
    parser: Callable[[str], object] | None = None  # for a value with a grammar of its own
    speller: Callable[[Any], str] = spelled  # the reverse of `parser`
    metavar: str | None = None
    is_key: bool = False  # a column whose flag may be repeated, for a key of several columns
    change_only: bool = False
    shown_with: str | None = None  # the widget appears once that other option is set
    placed: bool = False  # the page's code asks for it, with proposals from the files
    name: str = ""  # the field's
    flag: str = ""  # without its dashes; the field's name unless given

    @property
    def placeholder_in_usage(self) -> str | None:
        return self.metavar or _METAVARS.get(self.kind)

    def parse(self, text: str) -> object:
        """The value that a flag's text stands for."""
        if self.parser:
            return self.parser(text)
        if self.kind is OptionKind.CHOICE:
            by_spelling = {spelled(choice): choice for choice in self.choices}
            return by_spelling.get(text, text)
        if self.kind is OptionKind.NUMBER:
            return flag_number(f"--{self.flag}", text)
        if self.kind is OptionKind.WHOLE_NUMBER:
            number = flag_number(f"--{self.flag}", text)
            return int(number) if number.is_integer() else number
        return text

    def check(self, value: object) -> None:
        """Refuse a value that is not allowed, and name this option as the remedy."""
        if value is None and self.default is None:
            return
        try:
            self._check(value)
        except InputError as error:
            raise InputError(str(error), remedy=self.flag) from None

    def _check(self, value: object) -> None:
        if self.kind is OptionKind.NUMBER:
            require_between(self.label, value, self.low, self.high, self.hint)
        elif self.kind is OptionKind.WHOLE_NUMBER:
            require_whole(self.label, value, self.low, self.high, self.hint)
        elif self.kind is OptionKind.CHOICE and value not in list(self.choices):
            allowed = listing(map(spelled, self.choices), "or")
            raise InputError(f"{self.label} must be {allowed}, not {str(value)[:40]!r}.")


def option(kind: OptionKind, label: str, help: str, **details: Any) -> Any:
    """A field of an `OptionGroup`. The `details` are further fields of `DeclaredOption`."""
    if kind is OptionKind.SWITCH:
        details.setdefault("default", False)
    if kind is OptionKind.LIST:
        details.setdefault("default", ())
    declared = DeclaredOption(kind, label, help, **details)
    return field(default=declared.default, metadata={"option": declared})


@dataclass(frozen=True, kw_only=True)
class OptionGroup:
    """Options that one step of the work needs. Each is checked when the group is made."""

    TITLE: ClassVar[str]  # heads the group's flags in the command's help

    @classmethod
    def declared(cls) -> list[DeclaredOption]:
        """In the order of their fields. A field that `option` did not make is left out."""
        options = []
        for item in fields(cls):
            if "option" in item.metadata:
                declared = item.metadata["option"]
                flag = declared.flag or item.name.replace("_", "-")
                options.append(replace(declared, name=item.name, flag=flag))
        return options

    def __post_init__(self) -> None:
        for declared in self.declared():
            declared.check(getattr(self, declared.name))
