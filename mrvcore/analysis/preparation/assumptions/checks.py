"""All the checks of a campaign's rows, in their order."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import numpy as np
import pandas as pd

from mrvcore.analysis.preparation.assumptions import (
    alike,
    campaign,
    chance,
    copies,
    depth,
    falling,
    gaps,
    plans,
    sample,
)
from mrvcore.analysis.preparation.assumptions.groupings import Grouping, by_labels, groupings
from mrvcore.analysis.preparation.assumptions.kinds import telling_classes, two_heaps, unlike_kinds
from mrvcore.analysis.preparation.assumptions.measurements import Measurements
from mrvcore.analysis.preparation.assumptions.rows import at_some_rows, heading_words, tried_rows
from mrvcore.analysis.preparation.column_roles import ColumnRoles
from mrvcore.analysis.preparation.samples import CheckedSample
from mrvcore.errors import Doubt
from mrvcore.inputs.tables.keys import key_columns
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import quoted

Text = TypeVar("Text", bound=str)

_NAMING_ROLES = ("id", "pair-by", "x", "y")
_CLUSTER_ROLES = ("cluster", "control-cluster")
_FEWEST_ROWS = 6
_ROWS_FOR_PATTERNS = 20_000
_OF_THE_WORK = re.compile(
    r"\b(batch|run|tray|plate|rack|box|lab\w*|operator|tech\w*|crew|team|sampler|analyst|by)\b"
)
_REMEDIES_FOR_REPEATS = {"average-replicates", "id"}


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
        depth_warnings = list(depth.check_one_depth(table, unused, naming, columns.visit))
        yield from depth_warnings or falling.unnamed_layers(table, values, [*naming, *unused])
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
    measurements = _measurements(checked, checked.values)
    new_doubts = list(_run(_kinds_and_copies, columns, measurements, doubts))
    new_doubts += _run(_plan, columns, measurements, [*doubts, *new_doubts])
    doubts += new_doubts
    remedies = {doubt.remedy for doubt in doubts}
    if _has_clusters(checked) or remedies.intersection(_CLUSTER_ROLES):
        return list(new_doubts)
    check = _large_clusters if remedies & _REMEDIES_FOR_REPEATS else _clusters
    return [*new_doubts, *_run(check, columns, _measurements(checked, estimated), doubts)]


def remarks(columns: ColumnRoles, checked: CheckedSample, warnings: Sequence[str]) -> list[str]:
    """What else the unused columns of a simple random sample show of its values."""
    if checked.labels is not None or checked.weights is not None:
        return []
    return _run(_telling_classes, columns, _measurements(checked, checked.values), warnings)


def _has_clusters(checked: CheckedSample) -> bool:
    """Clusters of one row each account for nothing."""
    if checked.clusters is None:
        return False
    return not checked.clusters.labels[checked.values.index].is_unique


def _run(
    check: Callable[[ColumnRoles, Measurements, Sequence[str]], Iterator[Text]],
    columns: ColumnRoles,
    measurements: Measurements,
    warnings: Sequence[str],
) -> list[Text]:
    """Each check runs once for a table, however many other settings change."""
    if len(measurements.values) < _FEWEST_ROWS:
        return []
    said = " ".join(warning for warning in warnings if isinstance(warning, Doubt))
    warned = [column for column in measurements.table.columns if quoted([column]) in said]
    question = (check, measurements.fingerprint, *warned)
    return columns.remember(question, lambda: list(check(columns, measurements, warned)))


def _kinds_and_copies(
    columns: ColumnRoles, measurements: Measurements, warned: Sequence[str]
) -> Iterator[Doubt]:
    table = measurements.table
    everything = groupings(table, _searched_columns(columns))
    kinds = _without_known(columns, table, everything, warned)
    kinds = [grouping for grouping in kinds if not alike.are_many_and_small(grouping)]

    naming = _with_roles(columns, table, _NAMING_ROLES)
    if columns.visit.stocks is None and not _has_repeats(table, naming):
        for doubt in copies.copied_rows(table, measurements.values, columns.unused):
            yield doubt
            # Among copies, every measurement comes evenly.
            kinds = [grouping for grouping in kinds if not grouping.is_quantity]
    yield from list(unlike_kinds(measurements, kinds, everything)) or two_heaps(measurements)


def _plan(
    columns: ColumnRoles, measurements: Measurements, warned: Sequence[str]
) -> Iterator[Doubt]:
    """Days can be a factor too, and so can the target, where each value was copied to many rows.

    Points that are numbered within the strata or clusters are a part of the stated design.
    """
    table = measurements.table
    dated = [
        name for name in columns.unused if name in table.columns and campaign.days_in(table, name)
    ]
    searched = [*_with_roles(columns, table, ["date"]), *dated, *_searched_columns(columns)]
    factors = groupings(table, [*searched, columns.visit.target])
    names = _with_roles(columns, table, ["id", "pair-by"])
    factors = [factor for factor in factors if factor.column not in names]
    for stated in by_labels(table, _with_roles(columns, table, ["stratum", *_CLUSTER_ROLES])):
        factors = [factor for factor in factors if not factor.nests_with(stated)]
    return plans.crossed_factors(table.name, factors, warned)


def _telling_classes(
    columns: ColumnRoles, measurements: Measurements, warned: Sequence[str]
) -> Iterator[str]:
    everything = groupings(measurements.table, _searched_columns(columns))
    classes = _without_known(columns, measurements.table, everything, warned)
    return telling_classes(measurements, classes)


def _without_known(
    columns: ColumnRoles, table: Table, suspects: Sequence[Grouping], warned: Sequence[str]
) -> list[Grouping]:
    """A column that nests with the clusters, or with one that was warned of, says nothing new."""
    known = by_labels(table, [*warned, *_with_roles(columns, table, _CLUSTER_ROLES)])
    unnamed = [grouping for grouping in suspects if grouping.column not in warned]
    return [grouping for grouping in unnamed if not any(map(grouping.nests_with, known))]


def _clusters(
    columns: ColumnRoles, measurements: Measurements, warned: Sequence[str], least_size: int = 0
) -> Iterator[Doubt]:
    searched = [column for column in _searched_columns(columns) if column not in warned]
    table = measurements.table
    naming = _with_roles(columns, table, _NAMING_ROLES)
    suspects = groupings(table, searched)
    if _has_repeats(table, naming):  # which have their own warning
        least_size = alike.FEW_ROWS
        suspects = [group for group in suspects if group.is_part or group.column not in naming]
    suspects = [grouping for grouping in suspects if grouping.mean_size > least_size]
    return alike.alike_groups(measurements, suspects)


def _large_clusters(
    columns: ColumnRoles, measurements: Measurements, warned: Sequence[str]
) -> Iterator[Doubt]:
    """After a warning of repeated points, small groups would only be those points again."""
    return _clusters(columns, measurements, warned, alike.FEW_ROWS)


def _searched_columns(columns: ColumnRoles) -> list[str]:
    """The unused columns, and the points' names, whose parts may tell a site or a layer."""

    def search() -> list[str]:
        table = tried_rows(columns.visit)
        unused = [name for name in columns.unused if name in table.columns]
        of_the_soil = [name for name in unused if not _tells_of_the_work(table, name)]
        names = _with_roles(columns, table, ["id", "pair-by", "cluster"])
        plain_names = [name for name in names if len(key_columns([name])) == 1]
        return [*of_the_soil, *plain_names]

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
