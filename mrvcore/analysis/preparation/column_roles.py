"""What each column of a campaign was used for. The others are listed as unused."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from mrvcore.analysis.preparation import repeats
from mrvcore.analysis.preparation.strata import AREA_COLUMN
from mrvcore.analysis.preparation.visits import Visit
from mrvcore.inputs.tables.keys import key_columns
from mrvcore.inputs.tables.spares import SPARE

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class ColumnRoles:
    visit: Visit
    roles: dict[str, str]  # by the column's heading

    @property
    def used(self) -> dict[str, str]:
        """The roles of the file's own columns. A key is known by its parts."""
        keys = self.visit.sheet.key_names
        return {name: role for name, role in self.roles.items() if name not in keys}

    @cached_property
    def unused(self) -> list[str]:
        """The columns that hold something, and have no role."""
        return [name for name in self.visit.sheet.filled_columns if name not in self.roles]

    def remember(self, key: Hashable, compute: Callable[[], Result]) -> Result:
        """Keep what follows from the visit with these roles."""
        return self.visit.remember((tuple(self.roles.items()), key), compute)


def column_roles(
    visit: Visit, named: Mapping[str, str], coordinates: repeats.CoordinateColumns
) -> ColumnRoles:
    """`named` gives the role of each column that the user named. The rest were recognised."""
    sheet = visit.sheet
    roles = {}
    for name, role in (*_recognised(visit, named, coordinates).items(), *named.items()):
        for column in (name, *key_columns([name])):
            if sheet.has(column):
                roles[sheet.column(column)] = role
    in_order = {column: roles[column] for column in sheet.columns if column in roles}
    return ColumnRoles(visit, in_order)


def _recognised(
    visit: Visit, named: Mapping[str, str], coordinates: repeats.CoordinateColumns
) -> dict[str, str]:
    """The roles of the columns that are found by their headings, or that select and join rows."""
    x, y = repeats.coordinate_columns(visit.sheet, coordinates)
    roles = {SPARE: "spare"}
    if x and y:
        roles |= {x: "x", y: "y"}
    if not {"id", "pair-by"} & set(named.values()):
        names = repeats.point_names(visit.table)
        if names is not None:
            roles[str(names.name)] = "id"
    if "stratum" in named.values():
        roles[AREA_COLUMN] = "stratum area"
    roles |= dict.fromkeys(visit.date_columns, "date")
    source = visit.campaign.source
    for column, _ in source.reading.where:
        roles[column] = "where"
    for join in source.joins:
        roles.setdefault(join.on.partition("=")[0], "on")
    return roles
