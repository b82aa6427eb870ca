"""The checks of a table's headings and labels, which come before its design is read."""

from collections.abc import Iterator

from mrvcore.analysis.preparation.assumptions import (
    campaign,
    chance,
    depth,
    falling,
    gaps,
    sample,
)
from mrvcore.analysis.preparation.assumptions.rows import (
    CLUSTER_ROLES,
    NAMING_ROLES,
    has_repeats,
    tried_rows,
    with_roles,
)
from mrvcore.analysis.preparation.column_roles import ColumnRoles


def check_labels(columns: ColumnRoles, area: float | None) -> list[str]:
    """Refuse a table whose rows are not samples of one kind, or warn where that is in doubt."""
    return columns.remember(("labels", area), lambda: list(_label_warnings(columns, area)))


def _label_warnings(columns: ColumnRoles, area: float | None) -> Iterator[str]:
    table = tried_rows(columns.visit)
    unused = [name for name in columns.unused if name in table.columns]
    dated = with_roles(columns, table, ["date"])
    naming = with_roles(columns, table, NAMING_ROLES)
    roles = set(columns.roles.values())

    if columns.visit.stocks is None:
        values = columns.visit.values[table.cells.index]
        depth_warnings = list(depth.check_one_depth(table, unused, naming, columns.visit))
        yield from depth_warnings or falling.unnamed_layers(table, values, [*naming, *unused])
    yield from campaign.check_one_campaign(table, [*dated, *unused], naming)
    if not has_repeats(table, naming) and not roles.intersection(CLUSTER_ROLES):
        yield from sample.check_one_sample(table, unused, has_names=bool(naming))
    yield from gaps.unmeasured_kinds(columns.visit, unused)
    if not roles & {"weight", "probability", "stratum"}:
        yield from chance.check_equal_chances(table, unused, area)
