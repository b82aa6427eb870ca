"""What each column of a campaign was used for. The others are listed as unused."""

from collections.abc import Mapping
from dataclasses import dataclass

from mrvcore.analysis.preparation import repeats
from mrvcore.analysis.preparation.strata import AREA_COLUMN
from mrvcore.analysis.preparation.visits import Visit
from mrvcore.inputs.tables.keys import key_columns
from mrvcore.inputs.tables.spares import SPARE


@dataclass(frozen=True, eq=False)
class ColumnRoles:
    visit: Visit
    roles: dict[str, str]  # by the column's heading

    @property
    def unused(self) -> list[str]:
        """The columns that hold something, and have no role."""
        cells = self.visit.sheet.cells
        return [name for name in cells if name not in self.roles and (cells[name] != "").any()]


def column_roles(
    visit: Visit, named: Mapping[str, str], coordinates: repeats.CoordinateColumns
) -> ColumnRoles:
    """`named` gives the role of each column that the user named. The rest were recognised."""
    sheet = visit.sheet
    x, y = repeats.coordinate_columns(sheet, coordinates)
    recognised = {x: "x", y: "y", SPARE: "spare"}
    if not {"id", "pair-by"} & set(named.values()):
        names = repeats.point_names(sheet)
        if names is not None:
            recognised[str(names.name)] = "id"
    if "stratum" in named.values():
        recognised[AREA_COLUMN] = "stratum area"
    for column in visit.date_columns:
        recognised[column] = "date"
    for column, _ in visit.campaign.source.reading.where:
        recognised[column] = "where"
    for join in visit.campaign.source.joins:
        recognised.setdefault(join.on.partition("=")[0], "on")

    roles = {}
    for name, role in (*recognised.items(), *named.items()):
        if not name:
            continue
        for column in (name, *key_columns([name])):
            if sheet.has(column):
                roles[sheet.column(column)] = role
    in_order = {column: roles[column] for column in sheet.columns if column in roles}
    return ColumnRoles(visit, in_order)
