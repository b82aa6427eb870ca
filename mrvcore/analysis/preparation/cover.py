"""The covariates over the area, row by row: a grid table, or the first of two phases."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from mrvcore.errors import InputError
from mrvcore.inputs.tables.keys import with_keys
from mrvcore.inputs.tables.quantities import quantity
from mrvcore.inputs.tables.reader import Source
from mrvcore.inputs.tables.table import Omission, Table, complete_rows
from mrvcore.wording import listing, quoted


@dataclass(frozen=True, eq=False)
class Cover:
    """Rows that stand for the whole area. Series are by row, and hold only complete rows."""

    table: Table
    weights: pd.Series  # in proportion to the area that each row stands for
    strata: pd.Series | None
    parts: pd.Series | None  # each row's domain, such as its farm
    is_sample: bool  # a random first phase, whose means have an error of their own
    omissions: list[Omission]

    @property
    def rows(self) -> pd.Index:
        return self.weights.index

    def mean(self, values: pd.Series) -> float | dict[str, float]:
        """The weighted mean Σ w x / Σ w: in each stratum, if the rows name theirs."""
        if self.strata is not None:
            return self.means_by(values, self.strata)
        return float(values[self.rows] @ self.weights / self.weights.sum())

    def means_by(self, values: pd.Series, labels: pd.Series) -> dict[str, float]:
        """The weighted mean of the rows with each label."""
        totals = (values[self.rows] * self.weights).groupby(labels, sort=False).sum()
        return dict(totals / self.weights.groupby(labels, sort=False).sum())

    def shares(self, labels: pd.Series) -> dict[str, float]:
        """Each label's share of the area."""
        return dict(self.weights.groupby(labels, sort=False).sum() / self.weights.sum())


class NeededColumns:
    """Collects the columns that are read from a table. A usable row has a value in each."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.by_name: dict[str, pd.Series] = {}

    def add(self, name: str, values: pd.Series) -> pd.Series:
        self.by_name[self.table.column(name)] = values
        return values

    def labels(self, name: str) -> pd.Series:
        return self.by_name.setdefault(self.table.column(name), self.table.labels(name))

    def labels_if_present(self, name: str | None) -> pd.Series | None:
        if name and self.table.has(name):
            return self.labels(name)
        return None

    def covariate(self, name: str) -> pd.Series:
        """The column's numbers, or the labels of its classes."""
        if self.table.column(name) in self.table.numeric_columns:
            return self.add(name, self.table.numbers(name))
        return self.add(name, self.table.labels(name))


def read_weights(
    columns: NeededColumns, weight: str | None, probability: str | None
) -> pd.Series | None:
    """The design weights w, or w = 1 / π from the inclusion probabilities π."""
    name = weight or probability
    if not name:
        return None
    table = columns.table
    numbers = columns.add(name, table.numbers(name))
    bad_rows = numbers.index[numbers <= 0]
    if len(bad_rows):
        raise InputError(f"In row {listing(bad_rows)} of {table.name}, {name} is not above zero.")
    if probability:
        return 1 / numbers
    return numbers


def at_rows(labels: pd.Series | None, rows: pd.Index) -> pd.Series | None:
    return None if labels is None else labels[rows]


def read_grid(
    source: Source,
    covariates: Sequence[str],
    *,
    stratum: str | None,
    domain: str | None,
    is_first_phase: bool,
) -> Cover:
    """Read a table with a row for each cell. `stratum` and `domain` name columns it may have."""
    table = with_keys(source.table(covariates), [stratum])
    columns = NeededColumns(table)
    for name in covariates:
        if table.has(name):
            columns.covariate(name)
    if not columns.by_name:
        raise InputError(
            f"{table.name} has none of the covariates {quoted(covariates)}, only "
            f"{quoted(table.columns)}."
        )
    strata = columns.labels_if_present(stratum)
    domains = columns.labels_if_present(domain)

    weights = pd.Series(1.0, table.cells.index)
    if table.has("area"):
        areas = quantity(table, "area", "area")
        weights = columns.add("area", areas.where(areas > 0))

    rows, omissions = complete_rows(table, columns.by_name)
    if len(rows) < 2:
        raise InputError(f"{table.name} needs a row for each cell, and has too few complete ones.")
    return Cover(
        table=table,
        weights=weights[rows],
        strata=at_rows(strata, rows),
        parts=at_rows(domains, rows),
        is_sample=is_first_phase,
        omissions=omissions,
    )
