"""The command line that reproduces a result."""

from __future__ import annotations

import shlex
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, fields
from typing import TYPE_CHECKING, Any

from mrvcore.numerals import spelled

if TYPE_CHECKING:  # pandas is slow to import, and `plan` does not need it
    from mrvcore.analysis.request import RasterChoice, Request
    from mrvcore.inputs.tables.reader import Reading, Source


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def command(*words: str, **options: object) -> str:
    """A line for a shell. An option that is a list is repeated; None and False are left out.

    >>> command("simulate", r2=0.3, n="5,10", skew=None, json=True)
    'mrvcore simulate --r2 0.3 --n 5,10 --json'
    """
    return shlex.join(["mrvcore", *words, *_flags(options)])


def _flags(options: Mapping[str, object]) -> Iterator[str]:
    for name, value in options.items():
        yield from _flag_words(name, value)


def _flag_words(name: str, value: object) -> list[str]:
    if isinstance(value, list):
        return [word for item in value for word in _flag_words(name, item)]
    if value is None or value is False:
        return []
    if value is True:
        return [flag(name)]
    text = spelled(value)
    if text.startswith("-"):  # on its own it would be taken for a flag
        return [f"{flag(name)}={text}"]
    return [flag(name), text]


def as_path(name: str) -> str:
    """A file's name, written so that it is not taken for a flag."""
    if name.startswith("-"):
        return f"./{name}"
    return name


def chosen_fields(settings: Any) -> dict[str, Any]:
    """The fields of a dataclass that differ from their defaults."""
    chosen = {}
    for item in fields(settings):
        value = getattr(settings, item.name)
        if item.default is MISSING or value != item.default:
            chosen[item.name] = value
    return chosen


def reading_options(reading: Reading, role: str | None = None) -> dict[str, list[str]]:
    """The flags that say how a table is read. With a role, they address that table alone."""
    prefix = f"{role}:" if role else ""
    options = {}
    for name, value in chosen_fields(reading).items():
        if name == "where":
            options[name] = [f"{prefix}{column}={label}" for column, label in value]
        elif name == "keep_rows":
            options[name] = [prefix + ",".join(map(str, value))]
        else:
            options[name] = [prefix + spelled(value)]
    return options


def raster_flags(raster: RasterChoice) -> Iterator[str]:
    from mrvcore.analysis.request.rasters import RASTER_FLAGS

    yield from _flag_words(RASTER_FLAGS[raster.use], raster.file.name)
    yield from _flag_words("band", list(raster.bands))
    yield from _flag_words("nodata", raster.nodata)


def request_command(request: Request) -> str:
    """The `estimate` or `change` command that makes this request from files of the same names."""
    words = ["mrvcore", "change" if request.is_change else "estimate"]
    words += _campaign_words(request)
    words += _declared_flags(request)
    if request.geography.layer:
        words += _flag_words("layer", f"boundary:{request.geography.layer}")
    for raster in request.geography.rasters:
        words += raster_flags(raster)
    words += _reading_flags(request.tables)
    return shlex.join(words)


def _campaign_words(request: Request) -> Iterator[str]:
    """The campaigns' tables, with their dates, batches, strata and drawn points."""
    for campaign in request.project:
        yield as_path(campaign.source.file.name)
    if request.controls:
        yield "--control"
    for campaign in request.control_campaigns:
        yield as_path(campaign.source.file.name)

    dates = [campaign.date or "" for campaign in request.project]
    if any(dates):
        yield from _flag_words("dates", ",".join(dates))
    if request.sampling.strata:
        yield from _flag_words("strata", request.sampling.strata.file.name)
    for campaign in request.campaigns:
        tables = [("strata", campaign.strata), ("drawn", campaign.drawn)]
        tables += [("append", batch) for batch in campaign.appended]
        for name, source in tables:
            if source:
                yield from _flag_words(name, f"{campaign.role}:{source.file.name}")


def _declared_flags(request: Request) -> Iterator[str]:
    from mrvcore.analysis.request.declaring import OptionKind

    idle = _idle_options(request)
    for option, value in request.declared_values():
        if value == option.default or option.name in idle:
            continue
        if option.kind is OptionKind.SWITCH:
            yield flag(option.flag)
        elif option.kind is OptionKind.TABLE:
            yield from _flag_words(option.flag, value.file.name)
        elif option.kind is OptionKind.FILE:
            yield from _flag_words(option.flag, value.name)
        elif option.kind is OptionKind.LIST:
            yield from _flag_words(option.flag, [option.speller(item) for item in value])
        else:
            yield from _flag_words(option.flag, option.speller(value))


def _idle_options(request: Request) -> set[str]:
    """A project may hold options that have no effect, which the command would refuse."""
    from mrvcore.analysis.request.idle_map_options import idle_map_options
    from mrvcore.analysis.request.lab_sheet import ONLY_WITH_TARGET

    declared = list(request.declared_values())
    stated = {option.name: value for option, value in declared}
    stated["rasters"] = request.geography.rasters
    idle = set(idle_map_options(request.geography))
    for option, _ in declared:
        needed = option.shown_with
        if needed and needed != "target" and not stated.get(needed):
            idle.add(option.name)
        if option.change_only and not request.is_change:
            idle.add(option.name)
    if request.measurement.lab:
        idle.update(ONLY_WITH_TARGET)
    if not request.controls:
        idle.add("control_sites")
    return idle


def _reading_flags(tables: Mapping[str, Source]) -> Iterator[str]:
    """With several tables, each value begins with its table's role."""
    joins = [(role, join) for role, source in tables.items() for join in source.joins]
    several = len(tables) + len(joins) > 1
    for role, source in tables.items():
        yield from _flags(reading_options(source.reading, role if several else None))
    for number, (role, join) in enumerate(joins, start=1):
        yield from _flags({"join": f"{role}:{join.file.name}", "on": join.on})
        yield from _flags(reading_options(join.reading, f"join-{number}"))
