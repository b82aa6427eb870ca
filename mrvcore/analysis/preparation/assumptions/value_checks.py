"""The checks of a sample's values against its unused columns, given its design."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import numpy as np
import pandas as pd

from mrvcore.analysis.preparation.assumptions import (
    alike,
    campaign,
    copies,
    plans,
)
from mrvcore.analysis.preparation.assumptions.groupings import Grouping, by_labels, groupings
from mrvcore.analysis.preparation.assumptions.kinds import telling_classes, two_heaps, unlike_kinds
from mrvcore.analysis.preparation.assumptions.measurements import Measurements
from mrvcore.analysis.preparation.assumptions.rows import (
    CLUSTER_ROLES,
    NAMING_ROLES,
    at_some_rows,
    has_repeats,
    heading_words,
    tried_rows,
    with_roles,
)
from mrvcore.analysis.preparation.column_roles import ColumnRoles
from mrvcore.analysis.preparation.samples import CheckedSample
from mrvcore.errors import Doubt
from mrvcore.inputs.tables.keys import key_columns
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import quoted

Text = TypeVar("Text", bound=str)

_FEWEST_ROWS = 6
_ROWS_FOR_PATTERNS = 20_000
_OF_THE_WORK = re.compile(
    r"\b(batch|run|tray|plate|rack|box|lab\w*|operator|tech\w*|crew|team|sampler|analyst|by)\b"
)
_REMEDIES_FOR_REPEATS = {"average-replicates", "id"}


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
    if _has_clusters(checked) or remedies.intersection(CLUSTER_ROLES):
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

    naming = with_roles(columns, table, NAMING_ROLES)
    if columns.visit.stocks is None and not has_repeats(table, naming):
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
    searched = [*with_roles(columns, table, ["date"]), *dated, *_searched_columns(columns)]
    factors = groupings(table, [*searched, columns.visit.target])
    names = with_roles(columns, table, ["id", "pair-by"])
    factors = [factor for factor in factors if factor.column not in names]
    for stated in by_labels(table, with_roles(columns, table, ["stratum", *CLUSTER_ROLES])):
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
    known = by_labels(table, [*warned, *with_roles(columns, table, CLUSTER_ROLES)])
    unnamed = [grouping for grouping in suspects if grouping.column not in warned]
    return [grouping for grouping in unnamed if not any(map(grouping.nests_with, known))]


def _clusters(
    columns: ColumnRoles, measurements: Measurements, warned: Sequence[str], least_size: int = 0
) -> Iterator[Doubt]:
    searched = [column for column in _searched_columns(columns) if column not in warned]
    table = measurements.table
    naming = with_roles(columns, table, NAMING_ROLES)
    suspects = groupings(table, searched)
    if has_repeats(table, naming):  # which have their own warning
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
        names = with_roles(columns, table, ["id", "pair-by", "cluster"])
        plain_names = [name for name in names if len(key_columns([name])) == 1]
        return [*of_the_soil, *plain_names]

    return columns.remember("searched", search)


def _tells_of_the_work(table: Table, column: str) -> bool:
    """The samples of one day or one batch lie near each other, however they were drawn."""
    return bool(_OF_THE_WORK.search(heading_words(column)) or campaign.days_in(table, column))


def _measurements(checked: CheckedSample, values: pd.Series) -> Measurements:
    table = at_some_rows(checked.table, values.index, _ROWS_FOR_PATTERNS)
    rows = table.cells.index
    strata = np.zeros(len(rows), dtype=np.int64)
    if checked.labels is not None:
        strata = pd.factorize(checked.labels[rows])[0]
    return Measurements(table, values[rows], strata)
