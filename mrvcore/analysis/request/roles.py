"""What each of several files probably is. A page proposes this; the user decides."""

import re
from collections.abc import Mapping, Sequence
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

ItemKind = Literal["table", "raster", "polygons", "pack"]

# Each is sought among a name's words, so that "georeferenced" is no reference site.
_CONTROL = (
    r"(?<!quality )(?<!ground )(?<!geo )"
    r"\b(control(?!led)|reference(?!d)|kontroll(?!iert)|t[ée]moin|ctrl)"
)
_CLASSES = r"class|^cover|(land|world) ?cover|land ?use|lulc|soil ?type|\bstrat|(?<!\bo)zone"
_EARLY = r"before|baseline|initial|\b(base|first|earl|start|pre\b)"
_LATE = r"after|follow|monitor|\b(late|second|final|post\b|re ?s(ampl|urvey))"
_DRAWN = r"\b(drawn|planned)"

_MOST_DIVISIONS = 30  # a longer table with areas, and with ids or stocks, holds points
_COLUMNS_SEARCHED = 40  # for one that tells control sites apart
_PACK_MEMBERS = {"strata/strata.json", "strata/land.geojson"}


@dataclass(frozen=True)
class FileItem:
    """A file, or one of its sheets or layers."""

    file: InputFile
    kind: ItemKind
    part: str | None = None

    @property
    def label(self) -> str:
        if self.part:
            return f"{self.file.name} ({self.part})"
        return self.file.name


# What a file holds


def items_in(file: InputFile) -> list[FileItem]:
    """The file's sheets or layers. If it has only one, that goes by the file's name."""
    return file.remember("items", lambda: _items_in(file))


def _items_in(file: InputFile) -> list[FileItem]:
    kind = kind_of(file)
    if kind == "text":
        return [FileItem(file, "table")]
    if kind == "raster":
        return [FileItem(file, "raster")]
    if kind != "workbook":
        return _layers_in(file)
    sheets = Source(file).sheets
    if len(sheets) == 1:
        return [FileItem(file, "table")]
    return [FileItem(file, "table", sheet) for sheet in sheets]


def _layers_in(file: InputFile) -> list[FileItem]:
    from mrvcore.inputs.maps.boundary import polygon_layers  # the map libraries are slow to import
    from mrvcore.inputs.maps.layers.opening import read_layers

    layers = [layer.name for layer in read_layers(file) if not layer.is_folder]
    polygons = [layer.name for layer in polygon_layers(file) if not layer.is_folder]
    if _is_pack(
        file
    ):  # of all that it holds, the project's land and the points bear on an estimate
        return [FileItem(file, "polygons", polygons[0]), FileItem(file, "pack", "points")]

    points = _point_layers(file, layers)
    if not (polygons or points):
        raise InputError(f"{file.name} holds neither points nor polygons.")
    if len(layers) == 1:
        items = [FileItem(file, "polygons") for _ in polygons]
    else:
        items = [FileItem(file, "polygons", name) for name in polygons]
    items += [FileItem(file, "table", name) for name in points]
    if len(items) == 1:
        return [FileItem(file, items[0].kind)]
    return items


def _point_layers(file: InputFile, layers: Sequence[str]) -> list[str]:
    try:
        sheets = Source(file).sheets
    except InputError:  # it holds no points
        return []
    return [name for name in dict.fromkeys(sheets) if name in layers]


def _is_pack(file: InputFile) -> bool:
    if not file.start().startswith(ZIP):
        return False
    with opened_archive(file.name, file.read(limits.BOUNDARY_BYTES)) as archive:
        return _PACK_MEMBERS.issubset(archive.namelist())


# Roles


def map_role(item: FileItem, items: Sequence[FileItem]) -> str:
    """For an item that is no table. The first polygons not named as controls are the land."""
    if item.kind == "pack":
        return "drawn"
    if item.kind == "raster":
        return "classes" if looks_like_classes(item.file) else "quantity"
    polygons = [other for other in items if other.kind == "polygons"]
    project_land = [other for other in polygons if not names_controls(other.label)]
    return "boundary" if item in project_land[:1] else "unused"


def table_roles(tables: Mapping[FileItem, Table]) -> dict[FileItem, str]:
    """Each as "samples", "join", "strata", "parts", "grid", "drawn" or "unused"."""
    roles = {}
    for item, table in tables.items():
        role = _division_role(table)
        if role:
            roles[item] = role
    with_numbers = {
        item: table for item, table in tables.items() if item not in roles and table.numeric_columns
    }
    samples = _likely_samples(with_numbers)
    roles.update(dict.fromkeys(samples, "samples"))
    for item, table in tables.items():
        if item not in roles:
            roles[item] = _companion_role(item, table, [tables[sample] for sample in samples])
    return roles


def _likely_samples(tables: Mapping[FileItem, Table]) -> list[FileItem]:
    """Lab sheets; or else tables with a stock; or else those that look most like points."""
    for holds_samples in (looks_like_layers, _has_results):
        samples = [item for item, table in tables.items() if holds_samples(table)]
        if samples:
            return samples
    if not tables:
        return []
    likeliest = max(tables.values(), key=_likeness_to_points)
    return [item for item, table in tables.items() if table.columns == likeliest.columns]


def _likeness_to_points(table: Table) -> tuple[bool, bool, int]:
    return bool(propose(table, "id")), len(measurements(table)) > 0, len(table.cells)


def _has_results(table: Table) -> bool:
    return any((table.cells[column] != "").any() for column in candidates(table, "target"))


def _division_role(table: Table) -> str | None:
    """The role of a table with a row for each stratum or farm, and its area."""
    farm = propose(table, "farm")
    label = propose(table, "stratum") or farm or table.columns[0]
    if not propose(table, "area") or not table.cells[label].is_unique:
        return None
    is_long = len(table.cells) > _MOST_DIVISIONS
    names_points = label in (propose(table, "id"), propose(table, "x"))
    if is_long and (names_points or _has_results(table)):
        return None
    return "parts" if label == farm else "strata"


def _companion_role(item: FileItem, table: Table, samples: Sequence[Table]) -> str:
    """The role of a table that goes with the samples."""
    if not samples:
        return "unused"
    first = samples[0]
    shares_measurements = any(first.has(name) for name in measurements(table))
    if shares_measurements and len(table.cells) > 2 * len(first.cells):
        return "grid"
    if not any(join_key(sample, table) for sample in samples):
        return "unused"
    new_columns = [column for column in table.columns if not first.has(column)]
    if any((table.cells[column] != "").any() for column in new_columns):
        return "join"
    return "drawn" if names_drawn(item.label) else "unused"


def join_key(table: Table, other: Table) -> str | None:
    """The id by which the other table's rows belong to this one's, as COL or COL=OTHER_COL."""
    pairs = [(left, right) for left in candidates(table, "id") for right in candidates(other, "id")]
    pairs.sort(key=lambda pair: key(pair[0]) != key(pair[1]))  # those of one name come first
    for name in other.columns[:3]:
        could_be_id = name not in measurements(other) and other.cells[name].is_unique
        if table.has(name) and could_be_id:
            pairs.append((name, name))
    for left, right in pairs:
        if _share_ids(table, left, other, right):
            return left if key(left) == key(right) else f"{left}={right}"
    return None


def _share_ids(table: Table, column: str, other: Table, other_column: str) -> bool:
    try:
        ids = set(map(key, table.labels(column).dropna().unique()))
        other_ids = set(map(key, other.labels(other_column).dropna().unique()))
    except InputError:
        return False
    mostly_shared = len(ids & other_ids) > min(len(ids), len(other_ids)) / 2
    tells_rows_apart = len(other_ids) > len(other.cells) / 10
    return mostly_shared and tells_rows_apart


# What a name says


def looks_like_classes(file: InputFile) -> bool:
    return _says(file.name, _CLASSES)


def names_controls(label: str) -> bool:
    return _says(label, _CONTROL)


def names_drawn(label: str) -> bool:
    return _says(label, _DRAWN)


def likely_order(label: str) -> tuple[int, list[str]]:
    """A key that sorts campaigns which nothing dates."""
    return _lateness(label), natural_order(label)


def names_tell_order(labels: Sequence[str]) -> bool:
    """Whether words such as "before" and "after" say which campaign came first."""
    return len({_lateness(label) for label in labels}) > 1


def _lateness(label: str) -> int:
    """-1 for a name such as "baseline", 1 for one such as "follow-up", and else 0."""
    is_early = _says(label, _EARLY) or "t0" in label.lower()
    is_late = _says(label, _LATE)
    return int(is_late) - int(is_early)


def _says(name: str, pattern: str) -> bool:
    return bool(re.search(pattern, as_words(name)))


# Several campaigns in one table


def splitting_columns(table: Table) -> list[str]:
    """The columns that tell campaigns, or control sites, apart within one table."""
    columns = [_campaign_column(table), _control_column(table)]
    return [column for column in columns if column]


def _campaign_column(table: Table) -> str | None:
    if len(table.years) > 1:
        return YEAR_COLUMN
    column = propose(table, "time")
    if not column:
        return None
    values = split_values(table, column)
    if not 2 <= len(values) <= limits.CAMPAIGNS:
        return None
    cells = sorted(filter(None, table.cells[column].unique()), key=natural_order)
    if values == cells:  # labels or years, and not whole dates
        return column
    # One campaign may take several days, and run over New Year.
    years = [int(value) for value in values if len(value) == 4 and re.fullmatch(YEAR, value)]
    are_apart = all(later - earlier > 1 for earlier, later in pairwise(years))
    return column if are_apart else None


def _control_column(table: Table) -> str | None:
    for column in table.columns[:_COLUMNS_SEARCHED]:
        labels = table.cells[column].unique()
        if 2 <= len(labels) <= 3 and sum(map(names_controls, labels)) == 1:
            return column
    return None


def split_values(table: Table, column: str) -> list[str]:
    """The column's labels; for dates, their years."""
    if column == YEAR_COLUMN and table.years:
        return list(table.years)
    texts = table.labels(column).dropna().drop_duplicates()
    years = texts.str.extract(YEAR)[0]
    are_dates = years.notna().all() and texts.str.contains(r"[0-9][-/.][0-9]|[0-9]{8}").all()
    values = years if are_dates else texts
    return sorted(values.unique(), key=natural_order)
