"""The flags of every command that reads a table.

A command may read several tables, and each has a role, such as "after" or "strata". A value that
begins with a role, as in `--sheet after:2025`, is meant for that table alone.
"""

from __future__ import annotations

import argparse
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from mrvcore import limits
from mrvcore.errors import InputError, require_choice
from mrvcore.inputs.files import InputFile
from mrvcore.numerals import flag_number, row_numbers
from mrvcore.parameters import Parameter

if TYPE_CHECKING:  # pandas is slow to import, and `simulate` seldom needs it
    from mrvcore.inputs.tables.reader import Join, Reading, Source

READING_FLAGS = {
    "--sheet": ("NAME", "The sheet of a workbook."),
    "--layer": ("NAME", "The layer of a GeoPackage or an archive, or a KML file's folder."),
    "--where": ("COL=VALUE", "Use only these rows."),
    "--below-limit": ("NUMBER|half|drop", "What stands for a value such as '< 0.2' or '< LOD'."),
    "--decimal": ("point|comma", "The decimal mark, where the file does not tell."),
    "--header-row": ("ROW", "The row of column names."),
    "--encoding": ("NAME", "The encoding of a text file, such as cp1250."),
    "--keep-rows": ("N,N", "Rows that are samples, whatever they look like."),
    "--analyte": ("COL", "With a row for each analyte, the column that names it."),
    "--result": ("COL", "With a row for each analyte, the column of values."),
}
_JOIN_FLAGS = {
    "--join": ("FILE", "A second table, whose columns are added by id."),
    "--on": ("COL[=COL]", "The id, and its name in the second table."),
    "--join-sheet": ("NAME", "The sheet to join: of that file, or else of the first."),
}
_HEADER_ROW = Parameter(1, "--header-row", "", low=1, high=limits.ROWS)

_CAMPAIGN = r"samples|(?:control-)?(?:before|after|between-[0-9]+)"
_SAMPLES = re.compile(rf"{_CAMPAIGN}|append-[0-9]+")  # the roles of tables that hold samples
_OTHER_ROLES = rf"(?:strata|drawn)(?:-(?:{_CAMPAIGN}))?|parts|grid|boundary|join(?:-[0-9]+)?"
_WITH_ROLE = re.compile(rf"(?P<role>{_SAMPLES.pattern}|{_OTHER_ROLES}):(?P<value>.*)", re.DOTALL)
_FOR_EVERY_TABLE = ("decimal", "encoding", "layer")  # the others, with no role, are for samples


class InOrder(argparse.Action):
    """For flags that belong to the one before them. All of a kind share one list."""

    def __call__(self, _: Any, arguments: argparse.Namespace, value: Any, flag: Any = None) -> None:
        earlier = getattr(arguments, self.dest) or []
        setattr(arguments, self.dest, [*earlier, (self.option_strings[0], value)])


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    note = "To address one table, put its role first: --sheet after:2025, --sheet strata:Areas."
    group = parser.add_argument_group("reading tables", note)
    for flag, (metavar, help) in READING_FLAGS.items():
        group.add_argument(flag, action="append", default=[], metavar=metavar, help=help)
    for flag, (metavar, help) in _JOIN_FLAGS.items():
        group.add_argument(flag, action=InOrder, dest="joining", metavar=metavar, help=help)


def file_opener(arguments: argparse.Namespace) -> Callable[[str], InputFile]:
    """A path that is named twice is opened once, so that it may be a pipe."""
    opened: dict[str, InputFile] = vars(arguments).setdefault("opened_files", {})

    def open_file(path: str) -> InputFile:
        if path not in opened:
            opened[path] = InputFile.at(path)
        return opened[path]

    return open_file


def split_role(text: str) -> tuple[str | None, str]:
    """The role that a value begins with, if any, and the rest.

    >>> split_role("after:b.csv"), split_role("C:/b.csv")
    (('after', 'b.csv'), (None, 'C:/b.csv'))
    """
    match = _WITH_ROLE.fullmatch(text)
    if not match:
        return None, text
    return match["role"], match["value"]


def addressed(texts: Sequence[str], option: str, *roles: str) -> list[str]:
    """An option's values for the table with these roles: those with no role, then its own."""
    split = [split_role(text) for text in texts]
    with_its_role = [value for role, value in split if role in roles]
    with_no_role = [value for role, value in split if role is None]
    may_hold_results = option == "below_limit" and "join" in roles
    if option in _FOR_EVERY_TABLE or _SAMPLES.fullmatch(roles[0]) or may_hold_results:
        return with_no_role + with_its_role
    return with_its_role


def require_roles(
    arguments: argparse.Namespace, tables: Collection[str], *, has_boundary: bool = False
) -> None:
    """Refuse a value that is addressed to no input. `tables` are the roles of those given."""
    joins = _flags_of_each_join(arguments.joining or ())
    roles = [*tables, *(f"join-{number}" for number in range(1, len(joins) + 1))]
    kinds = [role.partition("-")[0] for role in roles]
    roles += [kind for kind in kinds if kind in ("strata", "drawn", "join")]

    addressed_values = [("--join", flags.get("--join", "")) for flags in joins]
    for flag in READING_FLAGS:
        texts = getattr(arguments, flag.removeprefix("--").replace("-", "_"))
        addressed_values += [(flag, text) for text in texts]
    for flag, text in addressed_values:
        role, _ = split_role(text)
        if role == "boundary" and has_boundary and flag != "--layer":
            raise InputError(f"{flag} is for tables, and has no effect on the boundary.")
        if role and role not in roles and not (role == "boundary" and has_boundary):
            raise InputError(f"{flag} {text} has no effect: no input has the role {role}.")
    if arguments.sheet:
        _require_sheets(vars(arguments).get("opened_files", {}).values())


def _require_sheets(files: Collection[InputFile]) -> None:
    from mrvcore.inputs.formats import kind_of

    if files and all(kind_of(file) in ("text", "raster") for file in files):
        raise InputError("--sheet has no effect: no input is a workbook.")


def source(
    path: str, arguments: argparse.Namespace, role: str = "samples", *, batch_of: str | None = None
) -> Source:
    """The table at this path, read as the flags for its role say.

    `batch_of` is the role of the campaign to which the table is appended.
    """
    from mrvcore.inputs.tables.reader import Source

    file = file_opener(arguments)(path)
    kind, _, _ = role.partition("-")
    if kind in ("strata", "drawn"):  # `strata:` also addresses `strata-after`
        reading = _reading(arguments, role, kind)
    else:
        reading = _reading(arguments, role)
    layer = _point_layer(file, arguments, role)
    if layer:
        reading = replace(reading, sheet=layer)
    is_of_project = bool(_SAMPLES.fullmatch(role)) and "control" not in (batch_of or role)
    return Source(file, reading, _joins(file, arguments, role, is_of_project=is_of_project))


def _reading(arguments: argparse.Namespace, *roles: str) -> Reading:
    from mrvcore.inputs.tables.reader import Reading

    def last(option: str) -> str | None:
        values = addressed(getattr(arguments, option), option, *roles)
        return values[-1] if values else None

    decimal = last("decimal")
    if decimal:
        require_choice("--decimal", decimal, ("point", "comma"))
    header_row = last("header_row")
    keep_rows = ",".join(addressed(arguments.keep_rows, "keep_rows", *roles))
    return Reading(
        sheet=last("sheet"),
        where=tuple(map(selection, addressed(arguments.where, "where", *roles))),
        below_limit=_below_limit(last("below_limit")),
        decimal=decimal,
        header_row=_HEADER_ROW.parse(header_row) if header_row else None,
        encoding=last("encoding"),
        keep_rows=row_numbers("--keep-rows", keep_rows),
        analyte=last("analyte"),
        result=last("result"),
    )


def selection(text: str) -> tuple[str, str]:
    column, sign, value = text.partition("=")
    if not sign:
        raise InputError("--where takes a column and a value, as in --where Year=2015.")
    return column, value


def _below_limit(text: str | None) -> float | str | None:
    if text is None or text in ("drop", "half"):
        return text
    return flag_number("--below-limit", text)


def _point_layer(file: InputFile, arguments: argparse.Namespace, role: str) -> str | None:
    """A layer named with no role goes to the files that have it."""
    from mrvcore.inputs.cells import key
    from mrvcore.inputs.formats import kind_of
    from mrvcore.inputs.tables.reader import Source

    names = addressed(arguments.layer, "layer", role)
    if not names or kind_of(file) != "layers":
        return None
    may_be_for_another = getattr(arguments, "boundary", None) or not _SAMPLES.fullmatch(role)
    if may_be_for_another:
        held = {key(sheet) for sheet in Source(file).sheets}
        names = [name for name in names if key(name) in held or f"{role}:{name}" in arguments.layer]
    return names[-1] if names else None


def _joins(
    file: InputFile, arguments: argparse.Namespace, role: str, *, is_of_project: bool
) -> tuple[Join, ...]:
    """The tables that are joined to this one. A join with no role is for the project's samples."""
    from mrvcore.inputs.tables.reader import Join

    joins = []
    for number, flags in enumerate(_flags_of_each_join(arguments.joining or ()), start=1):
        joined_to, path = split_role(flags.get("--join", ""))
        is_for_this_table = joined_to == role or (joined_to is None and is_of_project)
        if not is_for_this_table:
            continue
        reading = _reading(arguments, "join", f"join-{number}")
        reading = replace(reading, sheet=flags.get("--join-sheet", reading.sheet))
        joined_file = file_opener(arguments)(path) if path else file
        joins.append(Join(joined_file, flags["--on"], reading))
    return tuple(joins)


def _flags_of_each_join(in_order: Sequence[tuple[str, str]]) -> list[dict[str, str]]:
    """A flag that comes again begins the next join, which keeps the file and the id unless given.

    >>> _flags_of_each_join([("--join", "a"), ("--on", "id"), ("--join", "b")])
    [{'--join': 'a', '--on': 'id'}, {'--join': 'b', '--on': 'id'}]
    """
    joins: list[dict[str, str]] = []
    for flag, value in in_order:
        if not joins:
            joins.append({})
        elif flag in joins[-1]:
            joins.append({"--join": joins[-1].get("--join", "")})
        joins[-1][flag] = value

    id_column = next((value for flag, value in in_order if flag == "--on"), "")
    for flags in joins:
        id_column = flags.setdefault("--on", id_column)
        names_a_table = flags.get("--join") or "--join-sheet" in flags
        if not (id_column and names_a_table):
            raise InputError("A join needs both --join FILE (or --join-sheet NAME) and --on COL.")
    return joins
