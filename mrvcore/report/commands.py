"""The command line that reproduces a result."""

from __future__ import annotations

import shlex
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, fields
from typing import TYPE_CHECKING, Any

from mrvcore.parameters import spelled

if TYPE_CHECKING:
    from mrvcore.analysis.request import Covariate, Request
    from mrvcore.inputs.soil.lab_sheet import LabSheet
    from mrvcore.inputs.tables.reader import Reading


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


def _chosen(settings: Any) -> dict[str, Any]:
    """The fields of a dataclass that differ from their defaults."""
    values = ((item, getattr(settings, item.name)) for item in fields(settings))
    return {i.name: value for i, value in values if i.default is MISSING or value != i.default}


def reading_options(readings: Mapping[str, Reading]) -> dict[str, list[str]]:
    """With several tables, each value carries its table's role."""
    options: dict[str, list[str]] = {}
    for role, reading in readings.items():
        prefix = f"{role}:" if len(readings) > 1 else ""
        for name, value in _chosen(reading).items():
            texts = ["=".join(pair) for pair in value] if name == "where" else [spelled(value)]
            options.setdefault(name, []).extend(prefix + text for text in texts)
    return options


def _path(name: str) -> str:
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
    names = [_path(source.file.name) for source in request.campaigns.values()]
    words = ["change" if request.is_change else "estimate", *names[:2]]
    words += ["--control", *names[2:]] if request.controls else []
    tables = dict(request.campaigns) | ({"strata": request.strata} if request.strata else {})
    options = _chosen(request)
    for name in ("campaigns", "covariates", "control_covariates", "rasters"):
        options.pop(name, None)
    options |= {
        "covariate": [_covariate(covariate) for covariate in request.covariates],
        "control_covariate": [_covariate(covariate) for covariate in request.control_covariates],
        "strata": request.strata and request.strata.file.name,
        "merge": [_joined(list(group)) for group in request.merge],
        "raster": [file.name for file in request.rasters],
        "boundary": request.boundary and request.boundary.name,
    }
    options |= reading_options({role: source.reading for role, source in tables.items()})
    return command(*words, **options)


def stocks_command(sheet: LabSheet, output: str) -> str:
    options = _chosen(sheet) | reading_options({"": sheet.source.reading})
    del options["source"]
    return f"{command('stocks', _path(sheet.source.file.name), **options)} > {shlex.quote(output)}"
