"""The options of every command that reads a table."""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, Any

from mrvcore import limits
from mrvcore.errors import InputError, require_choice
from mrvcore.inputs.files import InputFile
from mrvcore.parameters import Parameter

if TYPE_CHECKING:  # pandas is slow to import, and `simulate` seldom needs it
    from mrvcore.inputs.tables.reader import Join, Reading, Source

_OPTIONS = {
    "--sheet": ("NAME", "the sheet of a workbook"),
    "--layer": ("NAME", "of a GeoPackage or an archive, or a KML file's folder"),
    "--where": ("COL=VALUE", "use only these rows"),
    "--below-limit": ("NUMBER|drop", "what stands for a value such as '< LOD'"),
    "--decimal": ("point|comma", "the decimal mark, where the file does not tell"),
    "--header-row": ("ROW", "the row of column names"),
    "--encoding": ("NAME", "of a text file, such as cp1250"),
}
_HEADER_ROW = Parameter(1, "--header-row", "", low=1, high=limits.ROWS)
_CAMPAIGN = r"samples|(?:control-)?(?:before|after)|between-[0-9]+"
_ROLE = re.compile(rf"({_CAMPAIGN}|strata|parts|grid|boundary|join(?:-[0-9]+)?):(.*)", re.DOTALL)


class InOrder(argparse.Action):
    """For options that belong to the one before them. All of a kind share one list."""

    def __call__(self, _: Any, options: argparse.Namespace, value: Any, flag: Any = None) -> None:
        earlier = getattr(options, self.dest) or []
        setattr(options, self.dest, [*earlier, (self.option_strings[0], value)])


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    note = "To address one table, put its role first: --sheet after:2025, --sheet strata:Areas."
    add = parser.add_argument_group("reading tables", note).add_argument
    for flag, (metavar, purpose) in _OPTIONS.items():
        add(flag, action="append", default=[], metavar=metavar, help=purpose)
    joining: dict[str, Any] = {"action": InOrder, "dest": "joining"}
    add("--join", **joining, metavar="FILE", help="a second table, whose columns are added by id")
    add("--on", **joining, metavar="COL[=COL]", help="the id, and its name in the second table")
    add("--join-sheet", **joining, metavar="NAME", help="of that file, or else of the first")


def file_opener(options: argparse.Namespace) -> Any:
    """A path that is named twice is read once, so that it may be a pipe."""
    return vars(options).setdefault("opener", cache(InputFile.at))


def source(path: str, options: argparse.Namespace, role: str = "samples") -> Source:
    from mrvcore.inputs.tables.reader import Source

    file, reading = file_opener(options)(path), _reading(options, role)
    if layer := _point_layer(file, options, role):
        reading = replace(reading, sheet=layer)
    return Source(file, reading, _joins(file, options, role))


def _reading(options: argparse.Namespace, *roles: str) -> Reading:
    from mrvcore.inputs.tables.reader import Reading

    def last(name: str) -> str | None:
        return next(reversed(addressed(getattr(options, name), name, *roles)), None)

    where = [text.partition("=") for text in addressed(options.where, "where", *roles)]
    if not all(sign for _, sign, _ in where):
        raise InputError("--where takes a column and a value, as in --where Year=2015.")
    if decimal := last("decimal"):
        require_choice("--decimal", decimal, ("point", "comma"))
    limit, header = last("below_limit"), last("header_row")
    return Reading(
        sheet=last("sheet"),
        where=tuple((column, value) for column, _, value in where),
        below_limit=limit if limit in (None, "drop") else number("--below-limit", limit or ""),
        decimal=decimal,
        header_row=_HEADER_ROW.parse(header) if header else None,
        encoding=last("encoding"),
    )


def addressed(values: Sequence[str], option: str, *roles: str) -> list[str]:
    """The values meant for this table: those for all tables, then its own."""
    parts = [_ROLE.fullmatch(value) for value in values]
    own = [part[2] for part in parts if part and part[1] in roles]
    shared = ["decimal", "encoding", "layer", *["below_limit"] * ("join" in roles)]
    if option not in shared and not re.fullmatch(_CAMPAIGN, roles[0]):
        return own
    return [value for value, part in zip(values, parts, strict=True) if not part] + own


def _point_layer(file: InputFile, options: argparse.Namespace, role: str) -> str | None:
    """A layer named with no role goes to the files that have it."""
    from mrvcore.inputs.cells import key
    from mrvcore.inputs.formats import kind_of
    from mrvcore.inputs.tables.reader import Source

    names = addressed(options.layer, "layer", role)
    if not names or kind_of(file) != "layers":
        return None
    held = {key(sheet) for sheet in Source(file).sheets}
    if getattr(options, "boundary", None) or not re.fullmatch(_CAMPAIGN, role):
        names = [name for name in names if key(name) in held or f"{role}:{name}" in options.layer]
    return next(reversed(names), None)


def _joins(file: InputFile, options: argparse.Namespace, role: str) -> tuple[Join, ...]:
    """A join with no role is for the project's campaigns."""
    from mrvcore.inputs.tables.reader import Join

    groups: list[dict[str, str]] = [{}]
    for flag, value in options.joining or ():
        if flag in groups[-1]:
            groups.append({} if flag == "--join" else {"--join": groups[-1].get("--join", "")})
        groups[-1][flag] = value
    joins, on = [], next((group["--on"] for group in groups if "--on" in group), None)
    for position, group in enumerate(filter(None, groups), start=1):
        if not (on := group.get("--on", on)) or not (
            group.get("--join") or "--join-sheet" in group
        ):
            raise InputError("A join needs both --join FILE (or --join-sheet NAME) and --on COL.")
        aimed = _ROLE.fullmatch(path := group.get("--join", ""))
        if aimed[1] == role if aimed else re.fullmatch(_CAMPAIGN, role) and "control" not in role:
            path, reading = (
                aimed[2] if aimed else path,
                _reading(options, "join", f"join-{position}"),
            )
            reading = replace(reading, sheet=group.get("--join-sheet", reading.sheet))
            joins.append(Join(file_opener(options)(path) if path else file, on, reading))
    return tuple(joins)


def number(what: str, text: str) -> float:
    from mrvcore.inputs.cells import parse_number

    if (value := parse_number(text)) is None:
        raise InputError(f"{what} must be a number with a decimal point, not {text[:40]!r}.")
    return value
