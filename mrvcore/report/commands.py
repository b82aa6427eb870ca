"""The command line that reproduces a result."""

from __future__ import annotations

import shlex
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, fields
from typing import TYPE_CHECKING, Any

from mrvcore.parameters import spelled

if TYPE_CHECKING:
    from mrvcore.analysis.request import Covariate, RasterChoice, Request
    from mrvcore.inputs.tables.reader import Reading, Source


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def command(*words: str, **options: object) -> str:
    """
    >>> command("simulate", r2=0.3, n="5,10", skew=None, json=True)
    'mrvcore simulate --r2 0.3 --n 5,10 --json'
    """
    return shlex.join(["mrvcore", *words, *_flags(options)])


def _flags(options: Mapping[str, object]) -> Iterator[str]:
    for name, given in options.items():
        for value in given if isinstance(given, list) else [given]:
            if value is True:
                yield flag(name)
            elif value is not None and value is not False:
                text = spelled(value)
                yield from [f"{flag(name)}={text}"] if text.startswith("-") else [flag(name), text]


def chosen_fields(settings: Any) -> dict[str, Any]:
    """The fields of a dataclass that differ from their defaults."""
    values = ((item, getattr(settings, item.name)) for item in fields(settings))
    return {i.name: value for i, value in values if i.default is MISSING or value != i.default}


def reading_options(reading: Reading, role: str | None = None) -> dict[str, list[str]]:
    options = {}
    for name, value in chosen_fields(reading).items():
        texts = ["=".join(pair) for pair in value] if name == "where" else [spelled(value)]
        options[name] = [f"{role}:{text}" if role else text for text in texts]
    return options


def _table_flags(tables: Mapping[str, Source]) -> Iterator[str]:
    """With several tables, each value carries its table's role."""
    joins = [(role, join) for role, source in tables.items() for join in source.joins]
    several = len(tables) + len(joins) > 1
    for role, source in tables.items():
        yield from _flags(reading_options(source.reading, role if several else None))
    for number, (role, join) in enumerate(joins, start=1):
        yield from _flags({"join": f"{role}:{join.file.name}", "on": join.on})
        yield from _flags(reading_options(join.reading, f"join-{number}"))


def raster_flags(raster: RasterChoice) -> Iterator[str]:
    name = {"quantity": "raster", "classes": "classes", "strata": "strata_raster"}[raster.use]
    return _flags({name: raster.file.name, "band": list(raster.bands), "nodata": raster.nodata})


def as_path(name: str) -> str:
    return f"./{name}" if name.startswith("-") else name


def _joined(labels: list[str]) -> str:
    return ",".join(
        '"' + text.replace('"', '""') + '"' if {*',"'} & {*text} else text for text in labels
    )


def _covariate(covariate: Covariate) -> str:
    if isinstance(mean := covariate.mean, Mapping):
        return f"{covariate.column}={_joined([f'{k}:{spelled(v)}' for k, v in mean.items()])}"
    if mean is None:
        return covariate.column + "=" * ("=" in covariate.column)
    return f"{covariate.column}={spelled(mean)}"


def request_command(request: Request) -> str:
    project = [as_path(campaign.source.file.name) for campaign in request.project]
    controls = [as_path(c.source.file.name) for c in request.campaigns if c.is_control]
    words = ["change" if request.is_change else "estimate", *project]
    words += ["--control", *controls] if controls else []
    options: dict[str, Any] = {}
    for part in fields(request)[1:]:
        options |= chosen_fields(getattr(request, part.name))
    if lab := options.pop("lab", None):
        options = chosen_fields(lab) | options
    for name in ("covariates", "control_covariates"):
        options[name.removesuffix("s")] = [_covariate(own) for own in options.pop(name, ())]
    rasters, dates = options.pop("rasters", ()), [c.date or "" for c in request.project]
    options |= {
        role: source.file.name for role, source in request.tables.items() if role in options
    }
    options |= {
        "model": options.pop("learner", None),
        "merge": [_joined(list(group)) for group in request.sampling.merge],
        "boundary": request.geography.boundary and request.geography.boundary.name,
        "layer": request.geography.layer and f"boundary:{request.geography.layer}",
        "dates": ",".join(dates) if any(dates) else None,
    }
    more = [word for raster in rasters for word in raster_flags(raster)]
    return " ".join(
        filter(
            None, [command(*words, **options), shlex.join([*more, *_table_flags(request.tables)])]
        )
    )
