"""A division of the land, into strata or into domains such as farms: their areas and means."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from mrvcore.analysis.preparation.cover import Cover
from mrvcore.errors import InputError
from mrvcore.inputs.cells import as_words, key, respelled
from mrvcore.inputs.tables import quantities
from mrvcore.inputs.tables.keys import with_keys
from mrvcore.inputs.tables.proposals import propose
from mrvcore.inputs.tables.reader import Source
from mrvcore.inputs.tables.table import Omission, Table
from mrvcore.sampling.design import WHOLE
from mrvcore.wording import quoted

if TYPE_CHECKING:
    from mrvcore.analysis.preparation.maps import ProjectMaps

AREA_COLUMN = "stratum_area"
_MOST_HECTARES = 2e6  # a larger total is probably in m²
_COUNT_HEADING = re.compile(
    r"^ ?((n|no|nr|num|number|count) (of )?)?((grid )?(pixel|cell|px)s? ?(count)?|count) ?$"
)
_ROUNDING = 1e-3  # areas that differ by a smaller share than this are the same


@dataclass(frozen=True, eq=False)
class LandDivision:
    """The strata, or the domains, with the area of each."""

    areas: dict[str, float]
    in_hectares: bool = True  # or else only shares
    table: Table | None = None  # the file that lists them
    label: str = ""  # its column of labels
    warnings: list[str] = field(default_factory=list)
    is_from_weights: bool = False  # no areas were given, so they are the sums of the weights

    @property
    def hectares(self) -> float | None:
        return sum(self.areas.values()) if self.in_hectares else None

    def means(self, column: str, like: Table | None = None) -> dict[str, float] | None:
        """A covariate's mean in each stratum or domain, in the unit of the table `like`."""
        if self.table is None or not self.table.has(column):
            return None
        values = quantities.in_unit_of(like or self.table, self.table, column)
        return _by_label(self.table, self.label, column, values)

    def overall_mean(self, column: str, like: Table) -> float | None:
        """A covariate's mean over all the land, Σ A_h x̄_h / Σ A_h."""
        means = self.means(column, like)
        if not means:
            return None
        in_order = [means[label] for label in self.areas]
        return float(np.average(in_order, weights=list(self.areas.values())))

    def agrees_with(self, other: LandDivision) -> bool:
        """Whether each of the other's strata is one of these, with the same area or share."""
        labels = respelled(other.areas, self.areas)
        if not set(labels) <= set(self.areas):
            return False
        ours = np.array([self.areas[label] for label in labels])
        theirs = np.array(list(other.areas.values()))
        if not (self.in_hectares and other.in_hectares):
            ours = ours / ours.sum()
            theirs = theirs / theirs.sum()
        return bool(np.allclose(ours, theirs, rtol=_ROUNDING, atol=0))


def read_strata(
    column: str | None,
    source: Source | None,
    samples: Table,
    maps: ProjectMaps | None,
    grid: Cover | None,
    weights: pd.Series | None = None,
) -> LandDivision | None:
    """The strata's areas: from their table, the maps, the samples, the grid or the `weights`.

    `column` names each sample's stratum, and `source` is the table of strata, if there is one.
    """
    if source and column:
        return listed_division(source, column, samples, maps)
    if maps and maps.strata_areas:
        return LandDivision(maps.strata_areas)
    if column is None:
        return None
    samples.column(column)  # refuses a column that is not there
    if samples.has(AREA_COLUMN):
        return _division_from(samples, column, AREA_COLUMN)
    if grid and grid.strata is not None and not grid.is_sample:
        return LandDivision(grid.shares(grid.strata), in_hectares=False)
    if weights is not None:
        return strata_from_weights(samples.labels(column), weights)
    raise InputError(
        f"The strata in {quoted([column])} have no areas. Give a strata file, a boundary "
        f"with that attribute, or a column {AREA_COLUMN}.",
        remedy="strata",
    )


def strata_from_weights(labels: pd.Series, weights: pd.Series) -> LandDivision:
    """A stratum's share of the area is the sum of its design weights, Σ w_i, over that of all."""
    sums = weights.groupby(labels, sort=False).sum()
    areas = {str(label): float(total) for label, total in sums.items()}
    return LandDivision(areas, in_hectares=False, is_from_weights=True)


def strata_in_samples(samples: Table, column: str | None) -> LandDivision | None:
    """The strata that a table of samples states itself, with an area beside each point."""
    if not (column and samples.has(column) and samples.has(AREA_COLUMN)):
        return None
    if samples.numbers(AREA_COLUMN).isna().all():
        return None
    return _division_from(samples, column, AREA_COLUMN)


def is_undivided(controls: Table, column: str, strata: LandDivision) -> bool:
    """Whether the controls name no strata: the column is missing, or says "all" as a pack does."""
    if not controls.has(column):
        return True
    labels = {key(label) for label in controls.labels(column).dropna().unique()}
    return labels == {WHOLE} and WHOLE not in map(key, strata.areas)


def coarser_strata(controls: Table, column: str, strata: LandDivision) -> LandDivision | None:
    """The controls' own strata, if their areas share out the project's land.

    A pack writes such areas where the project is also divided by something that the sites lack,
    such as its farms. Areas with another sum may be those of the sites, and are no weights.
    """
    stated = strata_in_samples(controls, column)
    if not (stated and stated.hectares and strata.hectares):
        return None
    if not math.isclose(stated.hectares, strata.hectares, rel_tol=_ROUNDING):
        return None
    warning = (
        f"The control sites in {controls.name} have other strata than the project. They are "
        f"weighted by their column {AREA_COLUMN}, which adds up to the project's area. Check that "
        "your standard accepts these strata."
    )
    return replace(stated, warnings=[warning])


def listed_division(
    source: Source, column: str, samples: Table, maps: ProjectMaps | None
) -> LandDivision:
    """Read a table with a row for each stratum or domain. `column` names them among the samples."""
    table = with_keys(source.table(["area"]), [column])
    label = label_column(table, column)
    labels = table.labels(label).dropna()
    repeated = labels[labels.duplicated()]
    if len(repeated):
        raise InputError(f"{column} {quoted(repeated)} has more than one row in {table.name}.")

    area_column = _area_column(table, label)
    table = _without_total(table, label, area_column, _labels_in_use(column, samples, maps))
    warnings = [*map(str, table.omissions), *table.warnings]
    warnings += quantities.unread_units(table, area_column, "ha")

    division = _division_from(table, label, area_column)
    empty = [name for name, area in division.areas.items() if area <= 0]
    if empty:
        raise InputError(f"{column} {quoted(empty)} needs an area above zero in {table.name}.")
    if _COUNT_HEADING.search(as_words(area_column)):
        warnings.append(
            f"{quoted([area_column])} of {table.name} was read as counts of equal cells, which "
            "give only shares of the area."
        )
    elif not quantities.stated_unit(table, area_column):
        warnings += _area_unit_warnings(table, division)
    return replace(division, table=table, label=label, warnings=warnings)


def _area_column(table: Table, label: str) -> str:
    if table.has("area"):
        return "area"
    column = propose(table, "area") or _count_column(table)
    if column:
        return column
    message = (
        f"{table.name} has no column 'area'. It needs a column of labels, and one of sizes that is "
        "headed 'area' for ha, 'area (m2)' or the like for another unit, 'area (%)' for shares, or "
        "'pixels' for counts of equal cells."
    )
    possible = [name for name in table.numeric_columns if name != label]
    if possible:
        raise InputError(f"{message} If {quoted(possible, 'or')} holds the sizes, rename it.")
    raise InputError(f"{message} It has only {quoted(table.columns)}: add the sizes.")


def _count_column(table: Table) -> str | None:
    """A column that counts each stratum's cells on a map, as a GIS exports it."""
    for column in table.numeric_columns:
        if _COUNT_HEADING.search(as_words(column)):
            return column
    return None


def label_column(table: Table, column: str) -> str:
    """The column that is named like the samples' column, or else the first."""
    if table.has(column):
        return table.column(column)
    return table.columns[0]


def _area_unit_warnings(table: Table, division: LandDivision) -> Iterator[str]:
    total = sum(division.areas.values())
    if division.in_hectares and total == 100:
        yield (
            f"The areas in {table.name} add up to 100, and were read as ha. If they are "
            "percentages, head the column 'area (%)'."
        )
    if total > _MOST_HECTARES:
        yield (
            f"The areas in {table.name} add up to {total:,.0f}, and were read as ha. "
            "If they are m², head the column 'area (m2)'."
        )


def _labels_in_use(column: str, samples: Table, maps: ProjectMaps | None) -> set[str]:
    if samples.has(column):
        return {key(label) for label in samples.labels(column).dropna().unique()}
    if maps is None or maps.boundary is None:
        return set()
    attribute = maps.boundary.attribute(column)
    if not attribute:
        return set()
    return {key(label) for label in maps.boundary.attributes[attribute]}


def _without_total(table: Table, label: str, area_column: str, in_use: set[str]) -> Table:
    """Drop a last or first row that no sample belongs to, and whose area is that of all others."""
    areas = table.numbers(area_column)
    if len(areas) <= 2:
        return table
    for row in (areas.index[-1], areas.index[0]):
        name = table.cells.loc[row, label]
        others = areas.sum() - areas[row]
        is_total = abs(areas[row] - others) <= _ROUNDING * areas[row]
        if is_total and key(name) not in in_use:
            omission = Omission(table.name, (row,), f"{name[:40]!r} is the total of the others")
            omissions = (*table.omissions, omission)
            return replace(table, cells=table.cells.drop(row), omissions=omissions, warnings=())
    return table


def _division_from(table: Table, label: str, area_column: str) -> LandDivision:
    """Read a column of areas, or of shares of the area."""
    unit = quantities.stated_unit(table, area_column)
    heading = table.column(area_column)
    if unit is None and re.search(r"(?i)shape|st_?area", heading):
        raise InputError(
            f"{quoted([heading])} of {table.name} is in its map's own unit, which is not stated. "
            "Head it 'area (m2)' or the like."
        )
    if _COUNT_HEADING.search(as_words(heading)):
        counts = _by_label(table, label, area_column, table.numbers(area_column))
        return LandDivision(counts, in_hectares=False)
    if unit:
        are_shares = unit.kind == "content"
    else:
        are_shares = bool(re.search("(?i)share|weight|frac|prop", heading))

    if are_shares:
        shares = _by_label(table, label, area_column, table.numbers(area_column))
        _require_whole_area(shares, f"{quoted([heading])} of {table.name}")
        return LandDivision(shares, in_hectares=False)
    areas = _by_label(table, label, area_column, quantities.quantity(table, area_column, "area"))
    add_up_to_one = math.isclose(sum(areas.values()), 1, abs_tol=0.011)
    return LandDivision(areas, in_hectares=unit is not None or not add_up_to_one)


def _require_whole_area(shares: Mapping[str, float], subject: str) -> None:
    total = sum(shares.values())
    if all(abs(total / whole - 1) > 0.02 for whole in (1, 100)):
        raise InputError(
            f"The shares in {subject} add up to {total:.4g}, not to 1 or 100 %. Is a row missing?"
        )


def _by_label(table: Table, label: str, column: str, numbers: pd.Series) -> dict[str, float]:
    """The one number that the rows of each label give."""
    groups = numbers.groupby(table.labels(label), sort=False)
    counts = groups.nunique()
    faults = {"no": counts.index[counts == 0], "more than one": counts.index[counts > 1]}
    for fault, labels in faults.items():
        if len(labels):
            raise InputError(f"{label} {quoted(labels)} has {fault} {column} in {table.name}.")
    return {str(name): float(number) for name, number in groups.first().items()}
