"""Spare points, as a field pack lists them. One that was never sampled is no missing value."""

from dataclasses import replace

import pandas as pd

from mrvcore.inputs.cells import MISSING
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import counted, listing, quoted

SPARE = "spare"
STRATUM = "stratum"
DRAW = "draw"  # in a sample of fields, the drawn field that a point belongs to
_ORDER = r"(?:[0-9]{1,6}(?:[.,]0+)?)?"  # in which to take the spares; blank for a main point


def without_unused_spares(table: Table, measured: str, point: str | None) -> Table:
    """Drop the spares that have no `measured` value, and add warnings about those that do."""
    if not table.has(SPARE):
        return table
    if not table.cells[table.column(SPARE)].str.fullmatch(_ORDER).all():
        return table
    names = _point_names(table, point)
    points = _points(table, measured, names)
    spares = points[points.order > 0]
    missed = points[(points.order == 0) & ~points.used]

    warnings = _replacements(table.name, spares[spares.used], missed) + _passed_over(spares)
    is_unused_spare = names.isin(spares.index[~spares.used])
    return replace(
        table, cells=table.cells[~is_unused_spare], warnings=(*table.warnings, *warnings)
    )


def _point_names(table: Table, point: str | None) -> pd.Series:
    """A row without a name is a further layer of the point above."""
    if point:
        return table.labels(point).ffill().fillna("")
    return table.cells.index.to_series().map("row {}".format)


def _points(table: Table, measured: str, names: pd.Series) -> pd.DataFrame:
    """For each point: its order as a spare or else 0, whether it was used, its stratum and draw."""
    orders = table.cells[table.column(SPARE)].str.replace(",", ".")
    rows = pd.DataFrame(
        {
            "order": pd.to_numeric(orders, errors="coerce").fillna(0),
            "used": ~table.cells[table.column(measured)].str.lower().isin(MISSING),
        }
    )
    for name in (STRATUM, DRAW):
        rows[name] = table.labels(name).fillna("") if table.has(name) else ""
    return rows.groupby(names, sort=False).max()


def _replacements(file_name: str, used_spares: pd.DataFrame, missed: pd.DataFrame) -> list[str]:
    """Spares are paired in turn with the missed points of their draw, or else of their stratum."""
    pairs = []
    for level in ([STRATUM, DRAW], [STRATUM]):
        for place, spares in used_spares.groupby(level, sort=False):
            missed_here = missed.index[(missed[level] == list(place)).all(axis=1)]
            for spare, point in zip(spares.index, missed_here, strict=False):
                pairs.append(f"{spare} for {point}")
                used_spares = used_spares.drop(spare)
                missed = missed.drop(point)
    extra_spares = list(used_spares.index)

    warnings = []
    if pairs:
        warnings.append(
            f"In {file_name}, spares replaced {counted(len(pairs), 'point')}: {listing(pairs)}. "
            "The estimate holds if those were missed for reasons unrelated to their carbon."
        )
    if extra_spares:
        warnings.append(
            f"In {file_name}, spare {quoted(extra_spares)} replaced no point of its stratum, and "
            "was added."
        )
    return warnings


def _passed_over(spares: pd.DataFrame) -> list[str]:
    last_used = spares.order.where(spares.used).groupby(spares.stratum).transform("max")
    skipped = spares.index[~spares.used & (spares.order < last_used)]
    if skipped.empty:
        return []
    return [
        f"Spare {quoted(skipped)} was passed over for a later one. Spares keep the sample "
        "random only when they are taken in order, or could not be reached themselves."
    ]
