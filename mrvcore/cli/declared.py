"""The flag of a declared option, and the value that it was given."""

import argparse
from collections.abc import Iterable
from typing import Any

from mrvcore.analysis.request.declaring import DeclaredOption, OptionKind
from mrvcore.cli.reading import file_opener, source
from mrvcore.numerals import spelled

_NUMBERS = (OptionKind.NUMBER, OptionKind.WHOLE_NUMBER)


def add_flags(group: argparse._ActionsContainer, declared: Iterable[DeclaredOption]) -> None:
    """Give a parser, or a group of its arguments, a flag for each option."""
    for option in declared:
        flag = f"--{option.flag}"
        help = _help(option)
        if option.kind is OptionKind.SWITCH:
            group.add_argument(flag, dest=option.name, action="store_true", help=help)
            continue
        group.add_argument(
            flag,
            dest=option.name,
            action="append" if option.kind is OptionKind.LIST or option.is_key else "store",
            choices=[spelled(choice) for choice in option.choices] or None,
            metavar=option.placeholder_in_usage,
            help=help,
        )


def _help(option: DeclaredOption) -> str:
    text = option.help
    if option.is_key:
        text += " Repeat the flag if several columns together are needed."
    if option.default:
        text += f" It is {option.speller(option.default)} unless given."
    return text.replace("%", "%%")


def flag_values(
    arguments: argparse.Namespace, declared: Iterable[DeclaredOption]
) -> dict[str, object]:
    """The value of each option whose flag was given, by the option's name."""
    from mrvcore.inputs.tables.keys import key_of  # pandas is slow to import

    values: dict[str, object] = {}
    for option in declared:
        typed: Any = getattr(arguments, option.name, None)
        is_blank_number = typed == "" and option.kind in _NUMBERS  # refused by the parser
        if not typed and not is_blank_number:
            continue
        if option.kind is OptionKind.SWITCH:
            values[option.name] = True
        elif option.kind is OptionKind.TABLE:
            values[option.name] = source(typed, arguments, option.flag)
        elif option.kind is OptionKind.FILE:
            values[option.name] = file_opener(arguments)(typed)
        elif option.is_key:
            values[option.name] = key_of(dict.fromkeys(typed))
        elif option.kind is OptionKind.LIST:
            values[option.name] = tuple(option.parse(text) for text in typed)
        else:
            values[option.name] = option.parse(typed)
    return values
