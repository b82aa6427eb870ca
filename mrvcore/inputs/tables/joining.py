"""Columns from a second table, matched by id."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mrvcore.arrays import Mask
from mrvcore.errors import InputError
from mrvcore.inputs.cells import key, label_keys
from mrvcore.inputs.tables import layer_matching
from mrvcore.inputs.tables.headings import spellings
from mrvcore.inputs.tables.table import Borrowed, Table
from mrvcore.wording import counted, listing, quoted


def joined(table: Table, other: Table, on: str, whole: Table) -> Table:
    """Every row of `table`, with the columns of its match in `other`.

    Args:
        on: The column of ids, as COL or COL=OTHER_COL.
        whole: The table before any rows were selected. Rows that match none of it are named.
    """
    id_column, other_id_column = _id_columns(table, on)
    ids = _ids(table, id_column)
    by_layer = _joined_by_layer(table, other, id_column, other_id_column)
    if by_layer:
        return by_layer
    other_ids = _distinct_ids(other, other_id_column, needed=ids)
    matches = _matching_rows(ids, other_ids)
    if matches.empty:
        examples = quoted(table.labels(id_column).dropna()[:2])
        other_examples = quoted(other.labels(other_id_column).dropna()[:2])
        raise InputError(
            f"No {id_column} of {table.title}, such as {examples}, is in {other.title}, which has "
            f"{other_examples}.",
            remedy="on",
        )
    widened, names = _with_columns(table, other, other.column(other_id_column), matches)

    all_ids = ids
    if whole is not table and whole.has(id_column):
        all_ids = _ids(whole, id_column)
    unmatched_rows = other_ids.index[~_is_among(other_ids, all_ids)]
    warnings = _disagreements(table, other, names)
    warnings += _unmatched(table, other, other_id_column, unmatched_rows)
    aliases = {names[column]: other.aliases[column] for column in names if column in other.aliases}
    return replace(
        widened,
        position=table.position or other.position,
        aliases=aliases | table.aliases,
        understood=f"{table.understood}; joined on {on} to {other.name} ({other.understood})",
        warnings=(*widened.warnings, *warnings),
    )


def _joined_by_layer(
    table: Table, other: Table, id_column: str, other_id_column: str
) -> Table | None:
    """The join, if the other table has several rows for an id and shared columns tell them apart.

    Those may be the layers' tops and bottoms, which need not be the same in both tables.
    """
    other_ids = _ids(other, other_id_column)
    if other_ids.is_unique:
        return None
    ids = _ids(table, id_column)
    if not _is_among(other_ids[other_ids.duplicated()], ids).any():
        return None
    other_id_heading = other.column(other_id_column)
    shared = layer_matching.shared_columns(table, other, table.column(id_column))
    depths = layer_matching.depth_columns(table, other, shared)
    labels = [name for name in shared if name not in (depths or ())]
    ids = layer_matching.extended_ids(table, ids, labels)
    other_ids = layer_matching.extended_ids(other, other_ids, labels)
    if depths:
        other = layer_matching.averaged_over_layers(table, ids, other, other_ids, depths)
        matches = other.cells.index.to_series()
    elif labels and other_ids.is_unique:
        matches = _matching_rows(ids, other_ids)
    else:
        return None
    if matches.empty:
        return None

    widened, _ = _with_columns(table, other, other_id_heading, matches)
    on = listing([id_column, *shared])
    understood = f"{table.understood}; joined on {on} to {other.name} ({other.understood})"
    return replace(widened, understood=understood)


def _id_columns(table: Table, on: str) -> tuple[str, str]:
    if table.has(on) or "=" not in on:
        return on, on
    id_column, _, other_id_column = on.partition("=")
    return id_column, other_id_column


def _ids(table: Table, column: str) -> pd.Series:
    """The key of each row that has an id."""
    return label_keys(table.labels(column).dropna())


def _is_among(ids: pd.Series, others: pd.Series) -> Mask:
    """As `Series.isin`, which is slow when the others are many."""
    return np.asarray(pd.Index(others.unique()).get_indexer(ids) >= 0)


def _distinct_ids(other: Table, column: str, needed: pd.Series) -> pd.Series:
    """The ids, without rows that only repeat another. A needed id may not have differing rows."""
    ids = _ids(other, column)
    if ids.is_unique:
        return ids
    rows = other.cells.loc[ids.index].copy()
    rows[other.column(column)] = ids
    ids = ids[~rows.duplicated()]
    clashing_rows = ids.index[ids.duplicated(keep=False) & _is_among(ids, needed)]
    if len(clashing_rows):
        raise InputError(
            f"{quoted(other.labels(column)[clashing_rows].unique())} has differing rows in "
            f"{other.title} (rows {listing(clashing_rows)}), so it cannot be joined. Keep one row "
            "for each, or select some rows."
        )
    return ids


def _matching_rows(ids: pd.Series, other_ids: pd.Series) -> pd.Series:
    """For each row that has a match, the row of the match."""
    other_ids = other_ids.drop_duplicates()
    positions = pd.Index(other_ids).get_indexer(ids)
    has_match = positions >= 0
    return pd.Series(other_ids.index[positions[has_match]], ids.index[has_match], dtype="int64")


def _with_columns(
    table: Table, other: Table, other_id_column: str, matches: pd.Series
) -> tuple[Table, dict[str, str]]:
    """The table with the other's columns and warnings, and the name that each column now has."""
    added = other.cells.drop(columns=other_id_column, errors="ignore")
    added = added.loc[matches].set_axis(matches.index)
    added = added.reindex(table.cells.index, fill_value="")
    cells = table.cells.copy()
    borrowed = dict(table.borrowed)
    names = {}
    for column in added:
        # A list of points may have an empty column that awaits these results.
        known_as = spellings(column) | other.aliases.get(column, set())
        alike = [name for name in cells if table.heading(name).name in known_as]
        cells = cells.drop(columns=[name for name in alike if (cells[name] == "").all()])

        namesake = next((name for name in cells if key(name) == key(column)), None)
        if namesake and _agree(cells[namesake], added[column]):
            names[column] = namesake
            continue
        name = column
        if namesake:
            name = f"{column} ({other.sheet or 'joined'} table)"
        names[column] = name
        cells[name] = added[column]
        borrowed[name] = Borrowed(other, column, matches)
    # The other table numbers its own rows, so no later selection may strike them from a warning.
    widened = replace(
        table,
        cells=cells,
        borrowed=borrowed,
        omissions=table.omissions + other.omissions,
        omitted_cells=None,
        warnings=(*table.warnings, *map(str, other.warnings)),
    )
    return widened, names


def _agree(texts: pd.Series, added: pd.Series) -> bool:
    differs = (added != "") & (added != texts)
    return bool((label_keys(texts[differs]) == label_keys(added[differs])).all())


def _disagreements(table: Table, other: Table, names: dict[str, str]) -> list[str]:
    return [
        f"{table.title} and {other.title} disagree on {quoted([column])}. That name means the "
        f"first's column, and the other is {quoted([name])}."
        for column, name in names.items()
        if key(name) != key(column)
    ]


def _unmatched(table: Table, other: Table, id_column: str, rows: pd.Index) -> list[str]:
    if rows.empty:
        return []
    return [
        f"{other.title} has {counted(len(rows), 'row')} with no match in {table.title}: "
        f"{quoted(other.labels(id_column)[rows])}."
    ]
