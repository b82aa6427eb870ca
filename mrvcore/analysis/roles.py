"""What each of several files probably is. A page proposes this; the user decides."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from mrvcore import limits
from mrvcore.errors import InputError
from mrvcore.inputs.cells import YEAR, as_words, key, natural_order
from mrvcore.inputs.files import InputFile, opened_archive
from mrvcore.inputs.formats import ZIP, kind_of
from mrvcore.inputs.tables.proposals import candidates, looks_like_layers, measurements, propose
from mrvcore.inputs.tables.reader import Source
from mrvcore.inputs.tables.table import YEAR_COLUMN, Table

Kind = Literal["table", "raster", "polygons"]
# Each is sought among a name's words, so that "georeferenced" is no reference site.
_CONTROL = (
    r"(?<!quality )(?<!ground )(?<!geo )"
    r"\b(control(?!led)|reference(?!d)|kontroll(?!iert)|t[ée]moin|ctrl)"
)
_CLASSES = r"class|^cover|(land|world) ?cover|land ?use|lulc|soil ?type|\bstrat|(?<!\bo)zone"
_EARLY = r"before|baseline|initial|\b(base|first|earl|start|pre\b)"
_LATE = r"after|follow|monitor|\b(late|second|final|post\b|re ?s(ampl|urvey))"


@dataclass(frozen=True)
class Item:
    """A file, or one of its sheets or layers."""

    file: InputFile
    kind: Kind
    part: str | None = None

    @property
    def label(self) -> str:
        return f"{self.file.name} ({self.part})" if self.part else self.file.name


def items_in(file: InputFile) -> list[Item]:
    kind = kind_of(file)
    if kind in ("text", "raster"):
        return [Item(file, "table" if kind == "text" else "raster")]
    if kind == "workbook":
        sheets = Source(file).sheets
        return [Item(file, "table", sheet if len(sheets) > 1 else None) for sheet in sheets]
    from mrvcore.inputs.maps.boundary import polygon_layers  # the map libraries are slow to import
    from mrvcore.inputs.maps.features import read_layers

    whole = [layer.name for layer in read_layers(file) if not layer.is_folder]
    parts: list[tuple[Kind, str]] = [
        ("polygons", p.name) for p in polygon_layers(file) if not p.is_folder
    ]
    if _is_pack(file):  # of all that it holds, only the project's land bears on the estimate
        return [Item(file, *parts[0])]
    with suppress(InputError):
        parts += [("table", name) for name in dict.fromkeys(Source(file).sheets) if name in whole]
    if not parts:
        raise InputError(f"{file.name} holds neither points nor polygons.")
    alone = len(parts) == 1
    return [
        Item(file, kind, None if alone or (len(whole) == 1 and kind == "polygons") else name)
        for kind, name in parts
    ]


def _is_pack(file: InputFile) -> bool:
    if not file.start().startswith(ZIP):
        return False
    with opened_archive(file.name, file.read(limits.BOUNDARY_BYTES)) as archive:
        return {"strata/strata.json", "strata/land.geojson"} <= {*archive.namelist()}


def table_roles(tables: Mapping[Item, Table]) -> dict[Item, str]:
    """Each as "samples", "join", "strata", "parts", "grid" or "unused"."""
    divisions = {item: role for item, table in tables.items() if (role := _division(table))}
    rest = {
        item: table
        for item, table in tables.items()
        if item not in divisions and table.numeric_columns
    }
    samples = [item for item, table in rest.items() if looks_like_layers(table)]
    samples = samples or [item for item, table in rest.items() if _is_measured(table)]
    if not samples and rest:
        likeliest = max(
            rest,
            key=lambda item: (
                bool(propose(rest[item], "id")),
                len(measurements(rest[item])) > 0,
                len(rest[item].cells),
            ),
        )
        samples = [item for item in rest if rest[item].columns == rest[likeliest].columns]
    roles = dict.fromkeys(samples, "samples") | divisions
    for item, table in tables.items():
        if item not in roles:
            roles[item] = _companion(table, [tables[own] for own in samples])
    return roles


def _is_measured(table: Table) -> bool:
    return any((table.cells[column] != "").any() for column in candidates(table, "target"))


def _division(table: Table) -> str | None:
    """A table with a row for each stratum or farm, and its area."""
    label = propose(table, "stratum") or propose(table, "farm") or table.columns[0]
    if not propose(table, "area") or not table.cells[label].is_unique:
        return None
    if label in (propose(table, "id"), propose(table, "x")) and len(table.cells) > 30:
        return None
    if _is_measured(table) and len(table.cells) > 30:
        return None
    return "parts" if label == propose(table, "farm") else "strata"


def _companion(table: Table, samples: Sequence[Table]) -> str:
    if not samples:
        return "unused"
    shared = [name for name in measurements(table) if samples[0].has(name)]
    if shared and len(table.cells) > 2 * len(samples[0].cells):
        return "grid"
    adds = any(not samples[0].has(c) and (table.cells[c] != "").any() for c in table.columns)
    return "join" if adds and any(join_key(own, table) for own in samples) else "unused"


def join_key(table: Table, other: Table) -> str | None:
    """The id by which the other table's rows belong to this one's, as COL or COL=OTHER_COL."""
    alike = [
        (name, name)
        for name in other.columns[:3]
        if table.has(name) and name not in measurements(other) and other.cells[name].is_unique
    ]
    ids = [(left, right) for left in candidates(table, "id") for right in candidates(other, "id")]
    for left, right in sorted(ids, key=lambda pair: key(pair[0]) != key(pair[1])) + alike:
        with suppress(InputError):
            ours, theirs = (
                {*map(key, t.labels(c).dropna().unique())}
                for t, c in ((table, left), (other, right))
            )
            if (
                len(ours & theirs) > min(len(ours), len(theirs)) / 2
                and len(theirs) > len(other.cells) / 10
            ):
                return left if key(left) == key(right) else f"{left}={right}"
    return None


def looks_like_classes(file: InputFile) -> bool:
    return _says(file.name, _CLASSES)


def names_controls(label: str) -> bool:
    return _says(label, _CONTROL)


def _says(name: str, pattern: str) -> bool:
    return bool(re.search(pattern, as_words(name)))


def splitting_columns(table: Table) -> list[str]:
    """The columns that tell campaigns, or control sites, apart within one table."""
    columns = [YEAR_COLUMN] if len(table.years) > 1 else []
    if not columns and (time := propose(table, "time")):
        values = split_values(table, time)
        by_date = values != sorted(filter(None, table.cells[time].unique()), key=natural_order)
        years = [int(value) for value in values if re.fullmatch(YEAR, value) and len(value) == 4]
        # One campaign may take several days, and run over New Year.
        apart = all(b - a > 1 for a, b in pairwise(years)) if by_date else True
        columns += [time] * (2 <= len(values) <= 12 and apart)
    for name in table.columns[:40]:
        labels = table.cells[name].unique()
        if 2 <= len(labels) <= 3 and sum(map(names_controls, labels)) == 1:
            return [*columns, name]
    return columns


def split_values(table: Table, column: str) -> list[str]:
    """The column's labels; for dates, their years."""
    if column == YEAR_COLUMN and table.years:
        return list(table.years)
    texts = table.labels(column).dropna().drop_duplicates()
    years = texts.str.extract(YEAR)[0]
    dated = years.notna().all() and texts.str.contains(r"[0-9][-/.][0-9]|[0-9]{8}").all()
    return sorted((years if dated else texts).unique(), key=natural_order)


def likely_order(label: str) -> tuple[int, list[str]]:
    """For campaigns that nothing dates."""
    early = _says(label, _EARLY) or "t0" in label.lower()
    return _says(label, _LATE) - early, natural_order(label)
