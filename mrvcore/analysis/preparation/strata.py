"""A division of the land, into strata or into parts such as farms: their areas and means."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import pandas as pd

from mrvcore.analysis.preparation.cover import Cover
from mrvcore.analysis.request import Sampling
from mrvcore.errors import InputError
from mrvcore.inputs.cells import key
from mrvcore.inputs.tables import quantities
from mrvcore.inputs.tables.proposals import propose
from mrvcore.inputs.tables.reader import Source
from mrvcore.inputs.tables.table import Omission, Table
from mrvcore.wording import quoted

if TYPE_CHECKING:
    from mrvcore.analysis.preparation.maps import Maps

AREA_COLUMN = "stratum_area"


@dataclass(frozen=True, eq=False)
class Division:
    areas: dict[str, float]
    in_hectares: bool = True  # or else only shares
    table: Table | None = None  # the file that lists them
    label: str = ""  # its column of labels
    warnings: list[str] = field(default_factory=list)

    @property
    def hectares(self) -> float | None:
        return sum(self.areas.values()) if self.in_hectares else None

    def means(self, column: str, like: Table | None = None) -> dict[str, float] | None:
        """In the unit that the column has in the table `like`."""
        if self.table is None or not self.table.has(column):
            return None
        values = quantities.in_unit_of(like or self.table, self.table, column)
        return _by_label(self.table, self.label, column, values)


def read_strata(
    sampling: Sampling, samples: Table, maps: Maps | None, grid: Cover | None
) -> Division | None:
    if sampling.strata and sampling.stratum:
        return listed_division(sampling.strata, sampling.stratum, samples, maps)
    if maps and maps.strata_areas:
        return Division(maps.strata_areas)
    if sampling.stratum is None:
        return None
    samples.column(sampling.stratum)
    if samples.has(AREA_COLUMN):
        return Division(*_areas(samples, sampling.stratum, AREA_COLUMN))
    if grid and grid.strata is not None and not grid.is_sample:
        return Division(grid.shares(grid.strata), in_hectares=False)
    raise InputError(
        f"The strata in {quoted([sampling.stratum])} have no areas. Give a strata file, a boundary "
        f"with that attribute, or a column {AREA_COLUMN}.",
        remedy="strata",
    )


def listed_division(source: Source, column: str, samples: Table, maps: Maps | None) -> Division:
    """From a table with a row for each stratum or part. `column` names them among the samples."""
    table = source.table(["area"])
    label = label_column(table, column)
    labels = table.labels(label).dropna()
    if len(repeated := labels[labels.duplicated()]):
        raise InputError(f"{column} {quoted(repeated)} has more than one row in {table.name}.")
    area = "area" if table.has("area") else propose(table, "area") or "area"
    table = _without_total(table, label, area, _labels_in_use(column, samples, maps))
    warnings = [*map(str, table.omissions), *table.doubts]
    warnings += quantities.unread_units(table, area, "ha")
    areas, in_hectares = _areas(table, label, area)
    if empty := [name for name, size in areas.items() if size <= 0]:
        raise InputError(f"{column} {quoted(empty)} needs an area above zero in {table.name}.")
    if in_hectares and not quantities.stated_unit(table, area) and sum(areas.values()) == 100:
        warnings.append(
            f"The areas in {table.name} add up to 100, and were read as ha. If they are "
            "percentages, head the column 'area (%)'."
        )
    if not quantities.stated_unit(table, area) and sum(areas.values()) > 2e6:
        warnings.append(
            f"The areas in {table.name} add up to {sum(areas.values()):,.0f}, and were read as ha. "
            "If they are m², head the column 'area (m2)'."
        )
    return Division(areas, in_hectares, table, label, warnings)


def _labels_in_use(column: str, samples: Table, maps: Maps | None) -> set[str]:
    if samples.has(column):
        return {*map(key, samples.labels(column).dropna().unique())}
    boundary = maps.boundary if maps else None
    attribute = boundary.attribute(column) if boundary else None
    return {*map(key, boundary.attributes[attribute])} if boundary and attribute else set()


def _without_total(table: Table, label: str, area: str, in_use: set[str]) -> Table:
    """A first or last row that no sample belongs to, and whose area is that of all the others."""
    areas = table.numbers(area)
    for row in areas.index[[-1, 0]]:
        name = table.cells.loc[row, label]
        if (
            len(areas) > 2
            and key(name) not in in_use
            and abs(2 * areas[row] - areas.sum()) <= 1e-3 * areas[row]
        ):
            omission = Omission(table.name, (row,), f"{name[:40]!r} is the total of the others")
            return replace(
                table,
                cells=table.cells.drop(row),
                omissions=(*table.omissions, omission),
                doubts=(),
            )
    return table


def label_column(table: Table, column: str) -> str:
    """The one named like the samples' column, or else the first."""
    return table.column(column) if table.has(column) else table.columns[0]


def _areas(table: Table, label: str, column: str) -> tuple[dict[str, float], bool]:
    unit, name = quantities.stated_unit(table, column), table.column(column)
    are_shares = unit.kind == "content" if unit else re.search("(?i)share|weight|frac|prop", name)
    if not unit and re.search(r"(?i)shape|st_?area", name):
        raise InputError(
            f"{quoted([name])} of {table.name} is in its map's own unit, which is not stated. Head "
            "it 'area (m2)' or the like."
        )
    if not are_shares:
        areas = _by_label(table, label, column, quantities.quantity(table, column, "area"))
        return areas, bool(unit) or abs(sum(areas.values()) - 1) >= 0.011
    shares = _by_label(table, label, column, table.numbers(column))
    if min(abs((total := sum(shares.values())) / whole - 1) for whole in (1, 100)) > 0.02:
        raise InputError(
            f"The shares in {quoted([name])} of {table.name} add up to {total:.4g}, not to 1 or "
            "100 %. Is a row missing?"
        )
    return shares, False


def _by_label(table: Table, label: str, column: str, numbers: pd.Series) -> dict[str, float]:
    values = numbers.groupby(table.labels(label), sort=False)
    for count, fault in ((values.nunique() == 0, "no"), (values.nunique() > 1, "more than one")):
        if count.any():
            raise InputError(
                f"{label} {quoted(count.index[count])} has {fault} {column} in {table.name}."
            )
    return {str(name): float(value) for name, value in values.first().items()}
