"""Spare points, as a field pack lists them. One that was never sampled is no missing value."""

from dataclasses import replace

import pandas as pd

from mrvcore.inputs.cells import MISSING
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import counted, listing, quoted

SPARE, STRATUM = "spare", "stratum"


def without_unused_spares(table: Table, measured: str, point: str | None) -> Table:
    """The table's doubts then account for the spares that were used."""
    if not table.has(SPARE):
        return table
    texts = table.cells[table.column(SPARE)]
    if not texts.str.fullmatch(r"(?:[0-9]{1,6}(?:[.,]0+)?)?").all():
        return table
    rows = table.cells.index.to_series()
    names = (table.labels(point) if point else rows.map("row {}".format)).ffill().fillna("")
    filled = ~table.cells[table.column(measured)].str.lower().isin(MISSING)
    points = pd.DataFrame(
        {
            "order": pd.to_numeric(texts.str.replace(",", "."), errors="coerce").fillna(0),
            "used": filled,
            "stratum": table.labels(STRATUM).fillna("") if table.has(STRATUM) else "",
        }
    )
    points = points.groupby(names, sort=False).agg(
        {"order": "max", "used": "any", "stratum": "max"}
    )
    unused = points.index[(points.order > 0) & ~points.used]
    doubts = (*table.doubts, *_account(table.name, points))
    return replace(table, cells=table.cells[~names.isin(unused)], doubts=doubts)


def _account(name: str, points: pd.DataFrame) -> list[str]:
    spares, notes = points[points.order > 0], []
    lost, used = points[(points.order == 0) & ~points.used], spares[spares.used]
    replaced, extra = [], []
    for stratum, taken in used.groupby("stratum", sort=False):
        missed = lost.index[lost.stratum == stratum]
        replaced += [
            f"{spare} for {point}" for spare, point in zip(taken.index, missed, strict=False)
        ]
        extra += list(taken.index[len(missed) :])
    if replaced:
        notes.append(
            f"In {name}, spares replaced {counted(len(replaced), 'point')}: {listing(replaced)}. "
            "The estimate holds if those were missed for reasons unrelated to their carbon."
        )
    if extra:
        notes.append(
            f"In {name}, spare {quoted(extra)} replaced no point of its stratum, and was added."
        )
    last_used = spares.order.where(spares.used).groupby(spares.stratum).transform("max")
    if len(skipped := spares.index[~spares.used & (spares.order < last_used)]):
        notes.append(
            f"Spare {quoted(skipped)} was passed over for a later one. Spares keep the sample "
            "random only when they are taken in order, or could not be reached themselves."
        )
    return notes
