"""Warnings about certain rows, which hold only as long as those rows are selected."""

from collections.abc import Iterable
from typing import Self

import pandas as pd

from mrvcore.wording import listing


class RowWarning(str):
    """A sentence that lists some rows between its opening and its ending."""

    opening: str
    rows: tuple[int, ...]
    ending: str

    @classmethod
    def of(cls, opening: str, rows: Iterable[int], ending: str) -> Self:
        rows = tuple(rows)
        warning = cls(f"{opening} {listing(rows)} {ending}")
        warning.opening = opening
        warning.rows = rows
        warning.ending = ending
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
            remaining.append(RowWarning.of(warning.opening, rows, warning.ending))
    return tuple(remaining)
