"""Fields that were drawn first, and control sites: the clusters in which the points lie.

A field's name in two strata counts as two fields, but a control site in several strata stays one
site. New points in the same fields count as an independent campaign, which widens the interval.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pandas as pd

from mrvcore.analysis.preparation.cover import NeededColumns
from mrvcore.analysis.preparation.repeats import point_names
from mrvcore.errors import Doubt, InputError
from mrvcore.inputs.cells import as_words, key
from mrvcore.inputs.tables.keys import key_of
from mrvcore.inputs.tables.proposals import candidates
from mrvcore.inputs.tables.quantities import quantity
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import listing, quoted

# Columns of a field pack. A field that was drawn twice has two draws, and each is a cluster.
DRAW = "draw"
PATCH = "patch"

# A column in which only a few names repeat, by a slip or by chance, names the points themselves.
_FEWEST_POINTS_A_CLUSTER = 1.5
_FEWEST_DRAWN_FIELDS = 6
_FARM = re.compile(r"(farm|farmer|owner|holding|producer|grower|betrieb)( id| name)?")


@dataclass(frozen=True, eq=False)
class PointClusters:
    """Each point's field or site. Series are by row of the table of samples."""

    column: str
    labels: pd.Series
    areas: pd.Series | None = None  # of each point's field, if fields had equal chances

    @property
    def names_draws(self) -> bool:
        return key(self.column) == DRAW


def read_clusters(
    columns: NeededColumns, column: str | None, area_column: str | None = None
) -> PointClusters | None:
    """A row that names no cluster is left out, like any other incomplete row."""
    if column is None:
        return None
    table = columns.table
    labels = columns.labels(column)
    if area_column is None:
        return PointClusters(table.column(column), labels)

    areas = columns.add(area_column, quantity(table, area_column, "area"))
    bad_rows = areas.index[areas <= 0]
    if len(bad_rows):
        raise InputError(
            f"In row {listing(bad_rows)} of {table.name}, {area_column} is not above zero.",
            remedy="cluster-area",
        )
    return PointClusters(table.column(column), labels, areas)


def likely_cluster_column(
    table: Table, stratum: str | None = None, id_column: str | None = None
) -> str | None:
    """A column of draws, fields or sites that puts several points together within their stratum."""
    columns = candidates(table, "cluster")
    if table.has(DRAW):  # a pack's fields group its points only as its draws do
        columns = [table.column(DRAW)]
    if not columns:
        return None

    points = pd.DataFrame({"point": table.cells.index, "stratum": ""}, index=table.cells.index)
    names = point_names(table, id_column if id_column and table.has(id_column) else None)
    if names is not None:  # a lab sheet has several rows for each point
        points["point"] = names
    if stratum and table.has(stratum):
        points["stratum"] = table.labels(stratum)

    for column in columns:
        labelled = points.assign(cluster=table.labels(column)).dropna().drop_duplicates()
        count = labelled.cluster.nunique()
        groups_points = len(labelled) >= _FEWEST_POINTS_A_CLUSTER * count
        divides_a_stratum = labelled.groupby("stratum").cluster.nunique().max() > 1
        if groups_points and divides_a_stratum:
            return column
    return None


def could_be_drawn_fields(table: Table, column: str) -> bool:
    """A handful of fields are probably all that the project has, and so no sample of its fields."""
    return key(column) == DRAW or table.labels(column).nunique() >= _FEWEST_DRAWN_FIELDS


def undeclared_cluster_warnings(
    table: Table, stratum: str | None, id_column: str | None, *, is_control: bool
) -> Iterator[str]:
    if is_control:  # sites are clusters even where each has a stratum to itself
        stratum = None
    column = likely_cluster_column(table, stratum, id_column)
    if column is None:
        return
    case = "fields or sites were drawn first and then points in each"
    remedy = "cluster"
    if is_control:
        case = "it names the control sites"
        remedy = "control-cluster"
    yield Doubt(
        f"The column {quoted([column])} of {table.name} groups the points, but they were taken as "
        f"independent. If {case}, say so: otherwise the interval is probably too narrow.",
        remedy,
    )


def lone_point_warnings(table: Table, clusters: PointClusters) -> Iterator[str]:
    """A pack may have one point in each field. Any other such column probably names the points."""
    if clusters.labels.dropna().is_unique and not clusters.names_draws:
        yield (
            f"Each {clusters.column} has only one row in {table.name}, so the rows still count as "
            "independent points. A column of clusters gives the points of one field the same name."
        )


def shared_name_warnings(table: Table, clusters: PointClusters) -> Iterator[str]:
    """Field 1 of one farm is not field 1 of another."""
    if _FARM.match(as_words(clusters.column).strip()):
        return
    for column in table.columns:
        if not _FARM.fullmatch(as_words(column).strip()):
            continue
        farms_of_each = table.labels(column).groupby(clusters.labels, sort=False).nunique()
        shared = farms_of_each.index[farms_of_each > 1]
        if len(shared):
            yield Doubt(
                f"In {table.name}, {clusters.column} {quoted(shared[:3])} occurs with more than "
                f"one {column}, but counted as one cluster. If those are different fields, name "
                f"the clusters by both columns: {quoted([key_of([column, clusters.column])])}.",
                "cluster",
            )
            return


def split_cluster_warnings(
    table: Table, clusters: PointClusters, strata: pd.Series | None
) -> Iterator[str]:
    """The project's fields are drawn within strata, so one name in two strata is two clusters."""
    if strata is None:
        return
    strata_of_each = strata.groupby(clusters.labels, sort=False).nunique()
    split = strata_of_each.index[strata_of_each > 1]
    if len(split):
        yield (
            f"In {table.name}, {clusters.column} {quoted(split)} occurs in more than one stratum, "
            "and counts as a separate field in each. That is right if each stratum's fields were "
            "drawn on their own. If fields were drawn from the whole area, leave out the strata."
        )


def shared_cluster_warnings(campaigns: Sequence[PointClusters | None], noun: str) -> Iterator[str]:
    """Campaigns at new points count as independent, though they may lie in the same clusters."""
    # Every field pack numbers its draws from 1.
    named = [clusters for clusters in campaigns if clusters and not clusters.names_draws]
    if len(named) < 2:
        return
    first = set(map(key, named[0].labels.dropna().unique()))
    last = set(map(key, named[-1].labels.dropna().unique()))
    if len(first & last) > len(first) / 2:
        yield (
            f"The campaigns share most of their {noun}s, but were taken as independent. Lasting "
            f"differences between the {noun}s then make the interval wider than it need be. "
            "Revisiting the same points, and pairing them, avoids that."
        )


def has_patches(table: Table, clusters: PointClusters, rows: pd.Index) -> bool:
    """Whether a column of patches shows that each field was divided before its points were drawn.

    A spare belongs to no patch. A field that kept only one main point shows nothing either way.
    """
    if not table.has(PATCH):
        return False
    patches = table.labels(PATCH)[rows].groupby(clusters.labels[rows])
    is_divided = patches.nunique() > 1
    shows_nothing = patches.count() <= 1
    return bool(is_divided.any() and (is_divided | shows_nothing).all())
