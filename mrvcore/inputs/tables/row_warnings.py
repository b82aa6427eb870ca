"""Warnings about certain rows, which hold only as long as those rows are selected."""

from collections.abc import Iterable
from typing import Self

import pandas as pd

from mrvcore.wording import listing


class RowWarning(str):
    """A sentence that lists some rows between its opening and its ending.

    The opening ends in the word "row". The endings are for one row, and for several.
    """

    opening: str
    rows: tuple[int, ...]
    endings: tuple[str, str]

    @classmethod
    def of(cls, opening: str, rows: Iterable[int], endings: tuple[str, str]) -> Self:
        rows = tuple(rows)
        for_one, for_several = endings
        if len(rows) == 1:
            warning = cls(f"{opening} {rows[0]} {for_one}")
        else:
            warning = cls(f"{opening}s {listing(rows)} {for_several}")
        warning.opening = opening
        warning.rows = rows
        warning.endings = endings
        return warning


def without_rows(warnings: Iterable[str], removed: pd.Index) -> tuple[str, ...]:
    """The warnings as they stand once these rows are removed."""
    remaining = []
    for warning in warnings:
        if not isinstance(warning, RowWarning):
            remaining.append(warning)
            continue
        rows = [row for row in warning.rows if row not in removed]
        if rows:
            remaining.append(RowWarning.of(warning.opening, rows, warning.endings))
    return tuple(remaining)
