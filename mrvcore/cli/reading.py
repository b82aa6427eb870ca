"""The options of every command that reads a table."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from typing import TYPE_CHECKING

from mrvcore import limits
from mrvcore.errors import InputError, require_choice
from mrvcore.inputs.files import InputFile
from mrvcore.parameters import Parameter

if TYPE_CHECKING:  # pandas is slow to import, and `simulate` seldom needs it
    from mrvcore.inputs.tables.reader import Source

_OPTIONS = {
    "--sheet": ("NAME", "the sheet of a workbook"),
    "--where": ("COL=VALUE", "use only these rows"),
    "--below-limit": ("NUMBER|drop", "what stands for a value such as '< LOD'"),
    "--decimal": ("point|comma", "the decimal mark, where the file does not tell"),
    "--header-row": ("ROW", "the row of column names"),
    "--encoding": ("NAME", "of a text file, such as cp1250"),
}
_HEADER_ROW = Parameter(1, "--header-row", "", low=1, high=limits.ROWS)
_ROLES = ("samples", "before", "after", "control-before", "control-after", "strata")


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    note = "To address one table, put its role first: --sheet after:2025, --sheet strata:Areas."
    group = parser.add_argument_group("reading tables", note)
    for flag, (metavar, purpose) in _OPTIONS.items():
        group.add_argument(flag, action="append", default=[], metavar=metavar, help=purpose)


def source(path: str, options: argparse.Namespace, role: str = "samples") -> Source:
    from mrvcore.inputs.tables.reader import Reading, Source

    def last(name: str) -> str | None:
        return next(reversed(_addressed(getattr(options, name), name, role)), None)

    where = [text.partition("=") for text in _addressed(options.where, "where", role)]
    if not all(sign for _, sign, _ in where):
        raise InputError("--where takes a column and a value, as in --where Year=2015.")
    if decimal := last("decimal"):
        require_choice("--decimal", decimal, ("point", "comma"))
    limit, header = last("below_limit"), last("header_row")
    reading = Reading(
        sheet=last("sheet"),
        where=tuple((column, value) for column, _, value in where),
        below_limit=limit if limit in (None, "drop") else number("--below-limit", limit or ""),
        decimal=decimal,
        header_row=_HEADER_ROW.parse(header) if header else None,
        encoding=last("encoding"),
    )
    return Source(InputFile.at(path), reading)


def _addressed(values: Sequence[str], option: str, role: str) -> list[str]:
    """The values meant for this table: those for all tables, then its own."""
    own = [value.removeprefix(f"{role}:") for value in values if value.startswith(f"{role}:")]
    if role == "strata" and option not in ("decimal", "encoding"):
        return own
    return [v for v in values if not v.startswith(tuple(f"{r}:" for r in _ROLES))] + own


def number(what: str, text: str) -> float:
    from mrvcore.inputs.cells import parse_number

    if (value := parse_number(text)) is None:
        raise InputError(f"{what} must be a number with a decimal point, not {text[:40]!r}.")
    return value
