"""All the checks of a campaign's rows, in their order."""

import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd

from mrvcore.analysis.preparation.assumptions import (
    campaign,
    chance,
    copies,
    depth,
    gaps,
    sample,
    value_patterns,
)
from mrvcore.analysis.preparation.assumptions.groupings import groupings
from mrvcore.analysis.preparation.assumptions.rows import at_some_rows, heading_words, tried_rows
from mrvcore.analysis.preparation.assumptions.value_patterns import Measurements
from mrvcore.analysis.preparation.column_roles import ColumnRoles
from mrvcore.analysis.preparation.samples import CheckedSample
from mrvcore.errors import Doubt
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import quoted

_NAMING_ROLES = ("id", "pair-by", "x", "y")
_CLUSTER_ROLES = ("cluster", "control-cluster")
_ROWS_FOR_PATTERNS = 20_000
_OF_THE_WORK = re.compile(
    r"\b(batch|run|tray|plate|rack|box|lab\w*|operator|tech\w*|crew|team|sampler|analyst|by)\b"
)
_REMEDIES_FOR_GROUPS = {*_CLUSTER_ROLES, "average-replicates", "id"}


def check_labels(columns: ColumnRoles, area: float | None) -> list[str]:
    """Refuse a table whose rows are not samples of one kind, or warn where that is in doubt."""
    return columns.remember(("labels", area), lambda: list(_label_warnings(columns, area)))


def _label_warnings(columns: ColumnRoles, area: float | None) -> Iterator[str]:
    table = tried_rows(columns.visit)
    unused = [name for name in columns.unused if name in table.columns]
    dated = _with_roles(columns, table, ["date"])
    naming = _with_roles(columns, table, _NAMING_ROLES)
    roles = set(columns.roles.values())

    if columns.visit.stocks is None:
        values = columns.visit.values[table.cells.index]
        depth_warnings = list(depth.check_one_depth(table, unused, naming, columns.visit.target))
        yield from depth_warnings or value_patterns.falling_runs(table, values, [*naming, *unused])
    yield from campaign.check_one_campaign(table, [*dated, *unused], naming)
    if not _has_repeats(table, naming) and not roles.intersection(_CLUSTER_ROLES):
        yield from sample.check_one_sample(table, unused, has_names=bool(naming))
    yield from gaps.unmeasured_kinds(columns.visit, unused)
    if not roles & {"weight", "probability", "stratum"}:
        yield from chance.check_equal_chances(table, unused, area)


def check_values(
    columns: ColumnRoles, checked: CheckedSample, estimated: pd.Series, warnings: Sequence[str]
) -> list[str]:
    """Warn of what the measurements show, unless one of the earlier `warnings` has said it.

    `estimated` are the values whose mean is wanted. At revisited points, they are the changes.
    """
    doubts = [warning for warning in warnings if isinstance(warning, Doubt)]
    new_doubts = _run(_kinds_and_copies, columns, _measurements(checked, checked.values), doubts)
    doubts += new_doubts
    if checked.clusters or any(doubt.remedy in _REMEDIES_FOR_GROUPS for doubt in doubts):
        return [*new_doubts]
    return [*new_doubts, *_run(_clusters, columns, _measurements(checked, estimated), doubts)]


def _run(
    check: Callable[[ColumnRoles, Measurements, Sequence[str]], Iterator[Doubt]],
    columns: ColumnRoles,
    measurements: Measurements,
    doubts: Sequence[Doubt],
) -> list[Doubt]:
    """Each check runs once for a table, however many other settings change."""
    said = " ".join(doubts)
    warned = [column for column in measurements.table.columns if quoted([column]) in said]
    question = (check, measurements.fingerprint, *warned)
    return columns.remember(question, lambda: list(check(columns, measurements, warned)))


def _kinds_and_copies(
    columns: ColumnRoles, measurements: Measurements, warned: Sequence[str]
) -> Iterator[Doubt]:
    table = measurements.table
    everything = groupings(table, _searched_columns(columns))
    kinds = [grouping for grouping in everything if not value_patterns.could_be_clusters(grouping)]
    for named in groupings(table, [*warned, *_with_roles(columns, table, _CLUSTER_ROLES)]):
        if not named.is_part:  # a column that nests with it would only say the same again
            kinds = [grouping for grouping in kinds if not grouping.nests_with(named)]
    yield from value_patterns.unlike_kinds(measurements, kinds, everything)

    naming = _with_roles(columns, table, _NAMING_ROLES)
    if columns.visit.stocks is None and not _has_repeats(table, naming):
        yield from copies.copied_rows(table, measurements.values, columns.unused)


def _clusters(
    columns: ColumnRoles, measurements: Measurements, warned: Sequence[str]
) -> Iterator[Doubt]:
    searched = [column for column in _searched_columns(columns) if column not in warned]
    return value_patterns.alike_groups(measurements, groupings(measurements.table, searched))


def _searched_columns(columns: ColumnRoles) -> list[str]:
    """The unused columns, and the points' names, whose parts may tell a site or a layer."""

    def search() -> list[str]:
        table = tried_rows(columns.visit)
        unused = [name for name in columns.unused if name in table.columns]
        of_the_soil = [name for name in unused if not _tells_of_the_work(table, name)]
        return [*of_the_soil, *_with_roles(columns, table, ["id", "pair-by"])]

    return columns.remember("searched", search)


def _tells_of_the_work(table: Table, column: str) -> bool:
    """The samples of one day or one batch lie near each other, however they were drawn."""
    return bool(_OF_THE_WORK.search(heading_words(column)) or campaign.days_in(table, column))


def _with_roles(columns: ColumnRoles, table: Table, roles: Sequence[str]) -> list[str]:
    return [name for name in table.columns if columns.roles.get(name) in roles]


def _has_repeats(table: Table, naming: Sequence[str]) -> bool:
    """Whether rows share a name and place. Such rows have their own warning."""
    return bool(naming) and bool(table.cells.duplicated(naming).any())


def _measurements(checked: CheckedSample, values: pd.Series) -> Measurements:
    table = at_some_rows(checked.table, values.index, _ROWS_FOR_PATTERNS)
    rows = table.cells.index
    strata = np.zeros(len(rows), dtype=np.int64)
    if checked.labels is not None:
        strata = pd.factorize(checked.labels[rows])[0]
    return Measurements(table, values[rows], strata)
