"""All the checks of a campaign's rows, in their order."""

from collections.abc import Iterator, Sequence

from mrvcore.analysis.preparation.assumptions import campaign, chance, depth, sample, value_patterns
from mrvcore.analysis.preparation.assumptions.rows import tried_rows
from mrvcore.analysis.preparation.column_roles import ColumnRoles
from mrvcore.inputs.tables.table import Table

_NAMING_ROLES = ("id", "pair-by", "x", "y")


def check_rows(columns: ColumnRoles, area: float | None) -> Iterator[str]:
    """Refuse a table whose rows are not samples of one kind, or warn where that is in doubt."""
    table = tried_rows(columns.visit)
    unused = [name for name in columns.unused if name in table.columns]
    dated = [name for name, role in columns.roles.items() if role == "date" and table.has(name)]
    roles = set(columns.roles.values())
    naming = [name for name in table.columns if columns.roles.get(name) in _NAMING_ROLES]

    if columns.visit.stocks is None:
        values = columns.visit.values[table.cells.index]
        depth_warnings = list(depth.check_one_depth(table, unused, naming))
        yield from depth_warnings or value_patterns.falling_runs(table, values, [*naming, *unused])
        yield from value_patterns.unlike_kinds(table, values, unused)
        if not _has_repeats(table, naming):
            yield from value_patterns.copied_rows(table, values, unused)
    yield from campaign.check_one_campaign(table, [*dated, *unused], naming)
    if not naming:
        yield from list(sample.names_in_twos(table, unused)) or sample.few_repeated_names(
            table, unused
        )
    if not _has_repeats(table, naming):
        yield from sample.numbered_replicates(table, unused)
    if not roles & {"weight", "probability", "stratum"}:
        yield from chance.check_equal_chances(table, unused, area)


def _has_repeats(table: Table, naming: Sequence[str]) -> bool:
    """Whether rows share a name and place. Such rows have their own warning."""
    return bool(naming) and bool(table.cells.duplicated(naming).any())
