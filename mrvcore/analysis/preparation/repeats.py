"""Rows that may be one and the same point: within a campaign, or in two."""

import re
import weakref
from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd

from mrvcore.errors import Doubt, InputError
from mrvcore.inputs.cells import as_words, key
from mrvcore.inputs.tables.keys import grouping_columns
from mrvcore.inputs.tables.proposals import candidates, propose, propose_campaign
from mrvcore.inputs.tables.quantities import coordinate
from mrvcore.inputs.tables.replicates import (
    differing_place,
    differs_within,
    is_of_the_lab,
    require_replicates,
)
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import counted, listing, quoted

_MOST_NAMED = 6  # repeated points in one warning
_FEWEST_PAIRS = 5
_MOST_LAYERS = 12
_SAME_PLACE = 0.05  # of the points' spread: a point that moved less than this stayed in place
# The id of a kit or a pit names one thing wherever it stands. Only points are numbered anew.
_ID_OF_SOMETHING_ELSE = re.compile(r"(?!.*(core|point|sample|plot|profile)).+ id")
_ID_OF_A_CLASS = re.compile(
    r"(trt|treat\w*|study|species|crop|batch|method|class|type|farm\w*|producer|grower|owner) "
)
_AS_NEW_POINTS = "They were treated as new points, which misstates the uncertainty."


class CoordinateColumns(Protocol):
    """The columns that the user named as coordinates, if any."""

    @property
    def x(self) -> str | None: ...

    @property
    def y(self) -> str | None: ...


class Revisits(NamedTuple):
    """What two tables show of points that both have."""

    column: str | None  # that names the same points in both, if any
    stayed: int  # how many of them stayed in place, or -1 if no coordinates tell


def point_names(table: Table, column: str | None = None) -> pd.Series | None:
    """Each row's point, from the given column, or from one that is named and varied like an id."""
    if column:
        return table.labels(column).rename(table.column(column))
    return table.remember("point names", lambda: _likeliest_names(table))


def _likeliest_names(table: Table) -> pd.Series | None:
    points_named = {}
    for name in candidates(table, "id"):
        if _ID_OF_A_CLASS.match(as_words(name).strip()):
            continue
        rows_of_each = table.labels(name).value_counts(sort=False)
        rows = rows_of_each.sum()
        # A site often holds many points, so it must be more varied to count as their name.
        most_rows_per_point = 2 if "site" in key(name) else 6
        is_varied = len(rows_of_each) > max(rows / most_rows_per_point, 2)
        is_counter = rows_of_each.max() > max(rows / 3, _MOST_LAYERS)
        if is_varied and not is_counter:  # such as the sample's number within its pit
            points_named[name] = len(rows_of_each)
    if not points_named:
        return None
    coarsest = min(points_named, key=points_named.__getitem__)
    return table.labels(coarsest).rename(coarsest)


def places(table: Table, named: CoordinateColumns) -> pd.DataFrame | None:
    """The coordinates as they are written, in columns EW and NS. They only tell places apart."""
    x, y = coordinate_columns(table, named)
    if not (x and y and table.has(x) and table.has(y)):
        return None
    return table.remember(("places", x, y), lambda: _places(table, x, y))


def _places(table: Table, x: str, y: str) -> pd.DataFrame | None:
    try:
        east = _as_written(table, x, "EW")
        north = _as_written(table, y, "NS")
    except InputError:
        return None
    return pd.DataFrame({"EW": east, "NS": north}).dropna()


def coordinate_columns(table: Table, named: CoordinateColumns) -> tuple[str | None, str | None]:
    if named.x:
        return named.x, named.y
    if table.position:
        return table.position[0], table.position[1]
    return propose(table, "x"), propose(table, "y")


def _as_written(table: Table, name: str, compass: str) -> pd.Series:
    try:
        return table.numbers(name)
    except InputError:  # such as degrees and minutes
        return coordinate(table, name, compass, None)


def _repeats(
    names: pd.Series | None, coordinates: pd.DataFrame | None, rows: pd.Index
) -> dict[str, pd.Series]:
    """For each way to be the same point, by name or by place, the label of each repeated row."""
    labels_by_kind = {}
    if names is not None:
        labels_by_kind[str(names.name)] = names[rows].dropna()
    if coordinates is not None:
        used = coordinates[coordinates.index.isin(rows)]
        shared = used[used.duplicated(keep=False)]
        if len(shared):
            east = shared.EW.map("{:.10g}, ".format)
            labels_by_kind["coordinates"] = east + shared.NS.map("{:.10g}".format)

    repeats = {}
    for kind, labels in labels_by_kind.items():
        repeated = labels[labels.duplicated(keep=False)]
        if len(repeated):
            repeats[kind] = repeated
    return repeats


def repeat_warnings(
    table: Table, rows: pd.Index, names: pd.Series | None, coordinates: pd.DataFrame | None
) -> Iterator[str]:
    """Warn of rows that share a name or a place, and were counted as separate samples."""
    warned_rows: set[int] = set()
    repeats = _repeats(names, coordinates, rows)
    can_average = all(_scattered(labels, coordinates).empty for labels in repeats.values())
    for kind, labels in repeats.items():
        if warned_rows.issuperset(labels.index):
            continue
        is_common = len(labels) > len(rows) / 2
        if kind != "coordinates" and is_common and _is_numbered_by_place(table, labels):
            continue
        warned_rows.update(labels.index)
        cure, remedy = _cure(table, rows, labels, can_average=can_average)
        yield Doubt(
            f"Rows of {table.name} have the same {kind}: {_examples(labels)}. Each was counted as "
            f"a sample of its own. If they are one point, the interval is too narrow: {cure}.",
            remedy,
        )


def _cure(table: Table, rows: pd.Index, names: pd.Series, *, can_average: bool) -> tuple[str, str]:
    """What to do about the repeated rows that `names` labels, and the option that does it."""
    column = _dividing_column(table, rows, names)
    if column and not can_average:
        return f"select one {column}", "where"
    if column:
        return f"select one {column}, or average replicates", "where"
    for role in ("depths", "top", "bottom", "thickness"):
        depth = propose(table, role)
        if depth and depth in table.numeric_columns and differs_within(table, depth, names):
            layers = f"they may be layers, going by {quoted([depth])}"
            return f"{layers}. To add those up, name the columns of a lab sheet", "carbon"
    if not can_average:
        cure = (
            "keep one row for each. Some rows of one name lie in different places, so name the "
            "columns that tell the points apart"
        )
        return cure, "id"
    return "average replicates", "average-replicates"


def _is_numbered_by_place(table: Table, names: pd.Series) -> bool:
    """Whether the names repeat only because each farm or field numbers its own points."""
    place = differing_place(table, names)
    if place is None or _ID_OF_SOMETHING_ELSE.fullmatch(as_words(str(names.name)).strip()):
        return False
    return not pd.concat([names, table.cells[place][names.index]], axis=1).duplicated().any()


def _dividing_column(table: Table, rows: pd.Index, names: pd.Series) -> str | None:
    """A column that tells the repeated rows apart, and has a label that most points share."""
    repeats = names.duplicated().sum()
    points = len(rows) - repeats
    groupings = [column for column in grouping_columns(table) if not is_of_the_lab(column)]
    for column in filter(None, [propose_campaign(table), *groupings]):
        labels = table.cells[column][rows]
        pairs = pd.DataFrame({"name": names, "label": labels[names.index]})
        still_repeated = pairs.index[pairs.duplicated()]
        tells_apart = len(still_repeated) <= repeats / 4  # a few may be true replicates
        points_by_label = labels.drop(still_repeated).value_counts().drop("", errors="ignore")
        is_shared = points_by_label.max() >= max(points / 2, 2)
        if tells_apart and is_shared:
            return column
    return None


def _examples(labels: pd.Series) -> str:
    shown = labels[labels.isin(labels.unique()[:_MOST_NAMED])]
    rows_by_label = shown.groupby(shown, sort=False).groups
    text = "; ".join(
        f"{label} (rows {listing(rows, most=6)})" for label, rows in rows_by_label.items()
    )
    not_shown = labels.nunique() - _MOST_NAMED
    if not_shown > 0:
        text += f", and {not_shown:,} more"
    return text


def averaged(
    table: Table, values: pd.Series, names: pd.Series | None, coordinates: pd.DataFrame | None
) -> tuple[pd.Series, list[str]]:
    """Each point's mean, in its first row. Points are told by name, or else by coordinates."""
    repeats = _repeats(names, coordinates, values.index)
    if names is None and coordinates is None:
        raise InputError(
            f"To average replicates, name the column that tells the points of {table.name} apart.",
            remedy="id",
        )
    if not repeats:
        return values, [f"No point of {table.name} has several rows, so nothing was averaged."]
    kind, labels = next(iter(repeats.items()))
    if coordinates is not None:
        _require_one_place(table, kind, labels, coordinates)
    require_replicates(table, labels)
    means = values[labels.index].groupby(labels).transform("mean")
    means = means[~labels.duplicated()]
    note = (
        f"In {table.name}, {len(labels):,} rows with a repeated {kind} were averaged into "
        f"{counted(len(means), 'point')} ({listing(labels.unique(), most=6)})."
    )
    single_values = values.drop(labels.index)
    return pd.concat([single_values, means]).sort_index(), [note]


def _scattered(labels: pd.Series, coordinates: pd.DataFrame | None) -> pd.Series:
    """The rows whose label is found in several places."""
    if coordinates is None:
        return labels.iloc[:0]
    places_of_each = coordinates.groupby(labels).nunique().max(axis=1)
    return labels[labels.isin(places_of_each.index[places_of_each > 1])]


def _require_one_place(
    table: Table, kind: str, labels: pd.Series, coordinates: pd.DataFrame
) -> None:
    scattered = _scattered(labels, coordinates)
    if len(scattered):
        raise InputError(
            f"Rows of {table.name} with the same {kind} have different coordinates, so they are "
            f"no replicates: {_examples(scattered)}. Correct those names, or name the columns "
            "that tell the points apart.",
            remedy="id",
        )


def revisited_by(
    before: Table, after: Table, named: CoordinateColumns, column: str | None = None
) -> Revisits:
    """Whether most points of two campaigns have the same names, and lie in the same places."""
    question = ("revisits", weakref.ref(before), named.x, named.y, column)
    return after.remember(question, lambda: _revisits(before, after, named, column))


def _revisits(
    before: Table, after: Table, named: CoordinateColumns, column: str | None
) -> Revisits:
    not_revisited = Revisits(None, 0)
    names = point_names(before, column)
    if names is None or not after.has(str(names.name)):
        return not_revisited
    column = str(names.name)
    ids_before = _point_keys(before, column).drop_duplicates()
    ids_after = _point_keys(after, column).drop_duplicates()
    shared = np.intersect1d(ids_before, ids_after)
    if len(shared) < min(len(ids_before), len(ids_after)) / 2:
        return not_revisited
    if _are_columns_of_one_table(before, after):
        return Revisits(column, len(shared))

    places_before = places(before, named)
    places_after = places(after, named)
    if places_before is None or places_after is None:
        return Revisits(column, -1)
    start = places_before.reindex(ids_before.index).set_axis(ids_before).loc[shared]
    end = places_after.reindex(ids_after.index).set_axis(ids_after).loc[shared]
    distances = np.hypot(start.EW - end.EW, start.NS - end.NS)
    spread = np.hypot(start.EW.std(), start.NS.std())
    stayed = int(np.sum(distances <= _SAME_PLACE * spread))
    if stayed > len(shared) / 2:
        return Revisits(column, stayed)
    return not_revisited


def _point_keys(table: Table, column: str) -> pd.Series:
    return table.labels(column).dropna().map(key)


def _are_columns_of_one_table(before: Table, after: Table) -> bool:
    """As with soc_2020 and soc_2025 side by side."""
    same_rows = before.title == after.title and before.cells.index.equals(after.cells.index)
    return same_rows and bool(before.year) and before.year != after.year


def pairing_warnings(
    before: Table, after: Table, values: tuple[pd.Series, pd.Series], named: CoordinateColumns
) -> Iterator[str]:
    """Warn if campaigns that are treated as independent seem to have revisited their points."""
    values_before, values_after = values
    column, stayed = revisited_by(before, after, named)
    if column is None:
        shared = _shared_places(before, after, named)
        if shared > len(values_before) / 2:
            yield (
                f"{shared:,} points have the same coordinates in both campaigns, so they were "
                f"revisited. {_AS_NEW_POINTS} Give each the same name in both, and pair them by it."
            )
        return

    cure = f"{_AS_NEW_POINTS} Pair them by {quoted([column])}."
    if stayed > 0:
        yield Doubt(
            f"{stayed:,} points have the same {column} and place in both campaigns, so they "
            f"were revisited. {cure}",
            "pair-by",
        )
        return

    # A new draw may be numbered like the old one, so the names alone prove nothing.
    means_before = values_before.groupby(_point_keys(before, column)).mean()
    means_after = values_after.groupby(_point_keys(after, column)).mean()
    pairs = pd.concat([means_before, means_after], axis=1).dropna()
    if _are_correlated(pairs):
        yield Doubt(
            f"{len(pairs):,} points have the same {column} in both campaigns, and their values "
            f"go together, so they look revisited. {cure}",
            "pair-by",
        )
    elif _FEWEST_PAIRS <= len(pairs) == len(means_before) == len(means_after):
        yield Doubt(
            f"Both campaigns have the same {len(pairs):,} names in {quoted([column])}, and were "
            "treated as separate draws. If the same points were visited again, pair them by it.",
            "pair-by",
        )


def _are_correlated(pairs: pd.DataFrame) -> bool:
    """Whether r > 2.5 / √n. Between independent samples, r has a standard error near 1 / √n."""
    if len(pairs) < _FEWEST_PAIRS or not (pairs.std() > 0).all():
        return False
    return bool(pairs.corr().iloc[0, 1] > 2.5 / np.sqrt(len(pairs)))


def _shared_places(before: Table, after: Table, named: CoordinateColumns) -> int:
    places_before = places(before, named)
    places_after = places(after, named)
    if places_before is None or places_after is None:
        return 0
    return len(places_before.drop_duplicates().merge(places_after.drop_duplicates()))
