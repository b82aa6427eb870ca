"""Columns from a second table, matched by id."""

from dataclasses import replace

import pandas as pd

from mrvcore.errors import InputError
from mrvcore.inputs.cells import key
from mrvcore.inputs.tables.headings import heading, spellings
from mrvcore.inputs.tables.table import Borrowed, Table
from mrvcore.wording import counted, listing, quoted


def joined(table: Table, other: Table, on: str, whole: Table) -> Table:
    """Every row of `table`, with the columns of its match. `on` is COL, or COL=OTHER_COL.

    `whole` is the table before any rows were selected. Rows that match none of it are named.
    """
    left, _, right = (on, "", on) if table.has(on) or "=" not in on else on.partition("=")
    ids, other_ids = (
        t.labels(name).dropna().map(key) for t, name in ((table, left), (other, right))
    )
    rest = other.cells.drop(columns=other.column(right)).loc[other_ids.index]
    distinct = other_ids[~rest.assign(**{"": other_ids}).duplicated()]
    if len(clashing := distinct[distinct.duplicated(keep=False) & distinct.isin(ids)]):
        raise InputError(
            f"{quoted(other.labels(right)[clashing.index].unique())} has differing rows in "
            f"{other.title} (rows {listing(clashing.index)}), so it cannot be joined. Keep one row "
            "for each, or select some rows."
        )
    rows = ids.map({label: row for row, label in distinct.items()}).dropna().astype("int64")
    if rows.empty:
        raise InputError(
            f"No {left} of {table.title}, such as {quoted(table.labels(left).dropna()[:2])}, is in "
            f"{other.title}, which has {quoted(other.labels(right).dropna()[:2])}.",
            remedy="on",
        )
    added = rest.loc[rows].set_axis(rows.index).reindex(table.cells.index, fill_value="")
    cells, borrowed, names = table.cells.copy(), dict(table.borrowed), {}
    for column in added:
        known_as = spellings(column) | other.aliases.get(column, set())
        unfilled = [n for n in cells if heading(n).name in known_as and (cells[n] == "").all()]
        cells = cells.drop(columns=unfilled)  # as in a list of points that awaits its results
        twin = next((name for name in cells if key(name) == key(column)), None)
        names[column] = twin or column
        if twin:
            if _agree(cells[twin], added[column]):
                continue
            names[column] = f"{column} ({other.sheet or 'joined'} table)"
        cells[names[column]], borrowed[names[column]] = added[column], Borrowed(other, column, rows)
    known = whole.labels(left).dropna().map(key) if whole.has(left) else ids
    position = table.position or other.position
    return replace(
        table,
        cells=cells,
        borrowed=borrowed,
        position=position,
        aliases={names[c]: a for c, a in other.aliases.items() if c in names} | table.aliases,
        understood=f"{table.understood}; joined on {on} to {other.name} ({other.understood})",
        omissions=table.omissions + other.omissions,
        doubts=(
            *table.doubts,
            *other.doubts,
            *_doubts(table, other, right, distinct, known, names),
        ),
    )


def _agree(own: pd.Series, added: pd.Series) -> bool:
    return bool(((added == "") | (own.map(key) == added.map(key))).all())


def _doubts(
    table: Table, other: Table, on: str, theirs: pd.Series, ours: pd.Series, names: dict[str, str]
) -> list[str]:
    doubts = [
        f"{table.title} and {other.title} disagree on {quoted([column])}. That name means the "
        f"first's column, and the other is {quoted([name])}."
        for column, name in names.items()
        if key(name) != key(column)
    ]
    if len(unused := theirs.index[~theirs.isin(ours)]):
        doubts.append(
            f"{other.title} has {counted(len(unused), 'row')} with no match in {table.title}: "
            f"{quoted(other.labels(on)[unused])}."
        )
    return doubts
