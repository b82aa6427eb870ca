"""The covariates over the area, row by row: a grid table, or the first of two phases."""

from dataclasses import dataclass

import pandas as pd

from mrvcore.analysis.request import Request
from mrvcore.errors import InputError
from mrvcore.inputs.tables.quantities import quantity
from mrvcore.inputs.tables.table import Omission, Table, complete_rows
from mrvcore.wording import quoted


@dataclass(frozen=True, eq=False)
class Cover:
    """Series are by row of the table, and hold only complete rows."""

    table: Table
    weights: pd.Series
    strata: pd.Series | None
    parts: pd.Series | None
    is_sample: bool  # a random first phase, whose means have an error of their own
    omissions: list[Omission]

    @property
    def rows(self) -> pd.Index:
        return self.weights.index

    def mean(self, values: pd.Series) -> float | dict[str, float]:
        """In each stratum, where the rows name theirs."""
        if self.strata is not None:
            return self.means_by(values, self.strata)
        return float(values[self.rows] @ self.weights / self.weights.sum())

    def means_by(self, values: pd.Series, labels: pd.Series) -> dict[str, float]:
        totals = (values[self.rows] * self.weights).groupby(labels, sort=False).sum()
        return dict(totals / self.weights.groupby(labels, sort=False).sum())

    def shares(self, labels: pd.Series) -> dict[str, float]:
        return dict(self.weights.groupby(labels, sort=False).sum() / self.weights.sum())


def read_grid(request: Request) -> Cover | None:
    """With two phases, the grid is the first of them."""
    if not (source := request.model.grid):
        return None
    columns = [covariate.column for covariate in request.model.covariates]
    table = source.table(columns)
    needed = {
        table.column(name): covariate_cells(table, name) for name in columns if table.has(name)
    }
    if not needed:
        raise InputError(
            f"{table.name} has none of the covariates {quoted(columns)}, only "
            f"{quoted(table.columns)}."
        )
    strata, parts = (
        needed.setdefault(table.column(name), table.labels(name))
        if name and table.has(name)
        else None
        for name in (request.sampling.stratum, request.breakdown.by)
    )
    weights = pd.Series(1.0, table.cells.index)
    if table.has("area"):
        areas = quantity(table, "area", "area")
        weights = needed[table.column("area")] = areas.where(areas > 0)
    rows, omissions = complete_rows(table, needed)
    if len(rows) < 2:
        raise InputError(f"{table.name} needs a row for each cell, and has too few complete ones.")
    strata, parts = (None if labels is None else labels[rows] for labels in (strata, parts))
    return Cover(table, weights[rows], strata, parts, request.sampling.two_phase, omissions)


def covariate_cells(table: Table, name: str) -> pd.Series:
    """Numbers, or the labels of classes."""
    return (
        table.numbers(name) if table.column(name) in table.numeric_columns else table.labels(name)
    )
