"""Rows that may be one and the same point: within a campaign, or in two."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd

from mrvcore.analysis.request import Geography
from mrvcore.errors import Doubt, InputError
from mrvcore.inputs.cells import key
from mrvcore.inputs.tables.proposals import candidates, propose, propose_campaign
from mrvcore.inputs.tables.quantities import coordinate
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import counted, listing, quoted


def point_names(table: Table, column: str | None = None) -> pd.Series | None:
    """From the given column, or from one that is named and varied like an id."""
    if column:
        return table.labels(column).rename(table.column(column))
    named = [table.labels(name).rename(name) for name in candidates(table, "id")]
    # A site or a plot may well hold many points.
    varied = [
        labels
        for labels in named
        if labels.nunique() > max(labels.count() / (2 if "site" in key(labels.name) else 6), 2)
    ]
    return min(varied, key=lambda labels: labels.nunique(), default=None)


def places(table: Table, geography: Geography) -> pd.DataFrame | None:
    """The coordinates as they are written, which serves to tell places apart."""
    columns = [geography.x, geography.y] if geography.x else [*(table.position or ())][:2]
    columns = columns or [propose(table, "x"), propose(table, "y")]
    with suppress(InputError):
        if all(name and table.has(str(name)) for name in columns):
            return pd.DataFrame(
                {
                    compass: _as_written(table, str(name), compass)
                    for name, compass in zip(columns, ("EW", "NS"), strict=True)
                }
            ).dropna()
    return None


def _as_written(table: Table, name: str, compass: str) -> pd.Series:
    with suppress(InputError):
        return table.numbers(name)
    return coordinate(table, name, compass, None)


def _groups(
    names: pd.Series | None, spots: pd.DataFrame | None, rows: pd.Index
) -> dict[str, pd.Series]:
    """For each way to be the same point, a label for each of the rows that repeat."""
    keys = {}
    if names is not None:
        keys[str(names.name)] = names[rows].dropna()
    if spots is not None:
        spots = spots[spots.index.isin(rows)]
        spots = spots[spots.duplicated(keep=False)]
        keys["coordinates"] = spots.EW.map("{:.10g}, ".format) + spots.NS.map("{:.10g}".format)
    repeats = {kind: labels[labels.duplicated(keep=False)] for kind, labels in keys.items()}
    return {kind: labels for kind, labels in repeats.items() if len(labels)}


def repeat_doubts(
    table: Table, rows: pd.Index, names: pd.Series | None, spots: pd.DataFrame | None
) -> Iterator[str]:
    named_rows: set[int] = set()
    for kind, labels in _groups(names, spots, rows).items():
        if named_rows.issuperset(labels.index):
            continue
        named_rows.update(labels.index)
        shown = labels[labels.isin(labels.unique()[:6])]
        groups = [
            f"{label} (rows {listing(at, most=6)})"
            for label, at in shown.groupby(shown, sort=False).groups.items()
        ]
        more = f", and {labels.nunique() - 6:,} more" * (labels.nunique() > 6)
        campaign = propose_campaign(table)
        cure = f"select one {campaign}, or average replicates" if campaign else "average replicates"
        yield Doubt(
            f"Rows of {table.name} have the same {kind}: {'; '.join(groups)}{more}. Each was "
            "counted as a sample of its own. If they are one point, the interval is too narrow: "
            f"{cure}.",
            "where" if campaign else "average-replicates",
        )


def averaged(
    table: Table, values: pd.Series, names: pd.Series | None, spots: pd.DataFrame | None
) -> tuple[pd.Series, list[str]]:
    """Each point's mean, in its first row. Points are told by name, or else by coordinates."""
    for kind, labels in _groups(names, spots, values.index).items():
        if spots is not None and spots.groupby(labels).nunique().max(axis=None) > 1:
            raise InputError(
                f"Rows of {table.name} with the same {kind} have different coordinates, so they "
                "are no replicates. Name the column that tells the points apart.",
                remedy="id",
            )
        means = values[labels.index].groupby(labels).transform("mean")[~labels.duplicated()]
        note = (
            f"In {table.name}, {len(labels):,} rows with a repeated {kind} were averaged into "
            f"{counted(len(means), 'point')} ({listing(labels.unique(), most=6)})."
        )
        return pd.concat([values.drop(labels.index), means]).sort_index(), [note]
    return values, []


def revisited_by(
    before: Table, after: Table, geography: Geography, column: str | None = None
) -> tuple[str | None, int]:
    """The column that pairs the campaigns, if any, and how many of its points stayed in place.

    The count is -1 where the tables have no coordinates to tell by.
    """
    names = point_names(before, column)
    if names is None or not after.has(str(names.name)):
        return None, 0
    column = str(names.name)
    ids = [t.labels(column).dropna().map(key).drop_duplicates() for t in (before, after)]
    shared = np.intersect1d(*ids)
    if len(shared) < min(map(len, ids)) / 2:
        return None, 0
    if (
        (before.title, *before.cells.index) == (after.title, *after.cells.index)
        and before.year
        and before.year != after.year
    ):
        return column, len(shared)  # two columns of one table
    first, second = (places(table, geography) for table in (before, after))
    if first is None or second is None:
        return column, -1
    first, second = (
        spots.reindex(own.index).set_axis(own).loc[shared]
        for spots, own in zip((first, second), ids, strict=True)
    )
    moved = np.hypot(*(first - second).to_numpy().T)
    stayed = int(np.sum(moved <= 0.05 * np.hypot(*first.std())))
    return (column, stayed) if stayed > len(shared) / 2 else (None, 0)


def pairing_doubts(
    before: Table, after: Table, values: tuple[pd.Series, pd.Series], geography: Geography
) -> Iterator[str]:
    """For campaigns that are treated as independent."""
    column, stayed = revisited_by(before, after, geography)
    cure = "They were treated as new points, which misstates the uncertainty."
    if column and stayed > 0:
        yield Doubt(
            f"{stayed:,} points have the same {column} and place in both campaigns, so they "
            f"were revisited. {cure} Pair them by {quoted([column])}.",
            "pair-by",
        )
    elif column:  # a new draw may be numbered like the old one
        first, second = (
            own.groupby(table.labels(column).dropna().map(key)).mean()
            for own, table in zip(values, (before, after), strict=True)
        )
        pairs = pd.concat([first, second], axis=1).dropna()
        if (
            len(pairs) > 4
            and (pairs.std() > 0).all()
            and pairs.corr().iloc[0, 1] > 2.5 / len(pairs) ** 0.5
        ):
            yield Doubt(
                f"{len(pairs):,} points have the same {column} in both campaigns, and their values "
                f"go together, so they look revisited. {cure} Pair them by {quoted([column])}.",
                "pair-by",
            )
    elif (shared := _shared_places(before, after, geography)) > len(values[0]) / 2:
        yield (
            f"{shared:,} points have the same coordinates in both campaigns, so they were "
            f"revisited. {cure} Give each the same name in both, and pair them by it."
        )


def _shared_places(before: Table, after: Table, geography: Geography) -> int:
    first, second = (places(table, geography) for table in (before, after))
    if first is None or second is None:
        return 0
    return len(first.drop_duplicates().merge(second.drop_duplicates()))
