"""The covariates over the area, row by row: in every cell, or at a random first phase of points."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError
from mrvcore.estimation import arguments
from mrvcore.estimation.design import Design, group_means
from mrvcore.wording import quoted

Labels = NDArray[np.str_]


@dataclass(frozen=True, eq=False)
class Grid:
    """The covariates in every cell of the area, to pass to `estimate` as its `population`.

    Args:
        covariates: A row for each cell. A DataFrame's columns are matched to the samples' by name.
        strata: Each row's stratum. The strata's areas are still the design's.
        parts: Each row's part, such as its farm.
        weights: The area that each row stands for, if they differ.

    >>> from mrvcore import estimate
    >>> grid = Grid([0.4, 0.8], weights=[30, 10])  # the map's mean is 0.5
    >>> round(estimate([52, 61, 58, 70], covariates=[0.4, 0.6, 0.5, 0.7], population=grid).mean, 1)
    57.4
    """

    covariates: ArrayLike
    _: KW_ONLY
    strata: ArrayLike | None = None
    parts: ArrayLike | None = None
    weights: ArrayLike | None = None


@dataclass(frozen=True, eq=False)
class FirstPhase(Grid):
    """The covariates at a random sample of points, such as scans: two-phase, or double, sampling.

    The covariates' means are then uncertain, and the standard error grows to match. The measured
    points may be among these or not.

    Args:
        covariates: A row for each point of the first phase.
        strata: Each row's stratum, if the points are random within strata. Otherwise they are
            random over the whole area.
        parts: Each row's part, such as its farm.
        weights: The area that each row stands for, if they differ.

    >>> from mrvcore import estimate
    >>> soc, scanned = [52, 61, 58, 70], [0.4, 0.6, 0.5, 0.7]
    >>> scans = [*scanned, 0.3, 0.5, 0.6, 0.8]
    >>> for population in (Grid(scans), FirstPhase(scans)):
    ...     print(round(estimate(soc, covariates=scanned, population=population).standard_error, 1))
    0.6
    3.3
    """


@dataclass(frozen=True, eq=False)
class Area:
    """A grid or first phase that has been checked against a sample and its design."""

    covariates: Floats
    weights: Floats  # each row's share of the area
    strata: Ints  # positions in the design's groups; all 0 where the rows name no stratum
    parts: Labels | Ints | None
    is_sample: bool

    @property
    def is_stratified(self) -> bool:
        return bool(self.strata.any())

    def means(self, values: Floats, design: Design) -> Floats:
        """The mean of `values` in each of the design's strata, or else their overall mean."""
        means = group_means(values, self.strata, self.weights)
        return np.broadcast_to(means, (len(design.groups), *values.shape[1:]))

    def errors(self, values: Floats, groups: Ints) -> Floats:
        """Each row's term u in the error of Σ w y, so that Σu² is its variance. A grid has none.

        For a row that was drawn in group h, u = w (y - ȳ_h) √(n_h / (n_h - 1)).
        """
        if not self.is_sample:
            return np.zeros(len(values))
        counts = np.bincount(groups)[groups]
        deviations = values - group_means(values, groups, self.weights)[groups]
        return np.asarray(self.weights * deviations * np.sqrt(counts / np.maximum(counts - 1, 1)))


def checked_cells(
    cells: Any, columns: list[str] | None, count: int, design: Design
) -> tuple[Floats, Ints | None, Labels | None]:
    """The covariates of a `Grid` or of plain rows, and their strata and parts if it has them."""
    grid = _as_grid(cells)
    rows = _rows(grid.covariates, columns, count)
    parts = None
    if grid.parts is not None:
        parts = _labels("parts", grid.parts, rows)
    if grid.strata is None or len(design.label_shares) == 1:
        return rows, None, parts
    names, positions = np.unique(_labels("strata", grid.strata, rows), return_inverse=True)
    group_of = {label: h for h, group in enumerate(design.groups) for label in group}
    unknown = [name for name in names if name not in group_of]
    if unknown:
        raise InputError(
            f"The population has rows in stratum {quoted(unknown)}, and the design's strata are "
            f"{quoted(group_of)}."
        )
    return rows, np.array([group_of[name] for name in names], dtype=np.int64)[positions], parts


def checked_area(population: Any, columns: list[str] | None, count: int, design: Design) -> Area:
    """`population` is a `Grid`, a `FirstPhase`, or just the rows of a grid."""
    grid = _as_grid(population)
    rows, strata, parts = checked_cells(grid, columns, count, design)
    weights = np.ones(len(rows))
    if grid.weights is not None:
        weights = _for_each_row("weights", arguments.positive_weights(grid.weights), rows)
    if strata is None:
        strata = np.zeros(len(rows), dtype=np.int64)
    else:
        weights = _calibrated(weights, grid.strata, strata, design)
    is_sample = isinstance(grid, FirstPhase)
    if is_sample:
        _require_two_points(strata, design)
    return Area(rows, weights / weights.sum(), strata, parts, is_sample)


def _as_grid(cells: Any) -> Grid:
    if isinstance(cells, Grid):
        return cells
    return Grid(cells)


def _require_two_points(strata: Ints, design: Design) -> None:
    counts = np.bincount(strata)
    if counts.min() >= 2:
        return
    where = ""
    if len(counts) > 1:
        where = f" in stratum {quoted([design.names[counts.argmin()]])}"
    raise InputError(f"The first phase has only one point{where}, and needs two or more.")


def _rows(table: Any, columns: list[str] | None, count: int) -> Floats:
    names = arguments.column_names(table)
    if columns and names and hasattr(table, "columns"):
        absent = [name for name in columns if name not in names]
        if absent:
            raise InputError(f"The population has no column {quoted(absent)}: {quoted(names)}.")
        table = table[[table.columns[names.index(name)] for name in columns]]
    rows = arguments.numbers("population's covariates", table)
    if rows.ndim == 1:
        rows = rows[:, None]
    if rows.ndim != 2 or rows.shape[1] != count or not len(rows):
        raise InputError(f"The population needs rows with each of the {count} covariates.")
    return rows


def _labels(name: str, labels: ArrayLike, rows: Floats) -> Labels:
    return _for_each_row(name, np.array(arguments.labels_of(labels, name), dtype=str), rows)


def _for_each_row(name: str, entries: NDArray[Any], rows: Floats) -> NDArray[Any]:
    if len(entries) != len(rows):
        raise InputError(f"The population has {len(rows):,} rows, and {len(entries):,} {name}.")
    return entries


def _calibrated(weights: Floats, labels: Any, strata: Ints, design: Design) -> Floats:
    """Weights that add up to the design's share in every stratum, merged or not."""
    empty = np.flatnonzero(np.bincount(strata, minlength=len(design.groups)) == 0)
    if len(empty):
        absent = quoted(design.names[h] for h in empty)
        raise InputError(f"The population has no row in stratum {absent}.")
    shares = design.label_shares
    has_merged_strata = len(shares) > len(design.groups)
    if has_merged_strata:
        names, positions = np.unique(arguments.labels_of(labels), return_inverse=True)
        scale = np.array([shares[name] for name in names]) / np.bincount(positions, weights)
        weights = weights * scale[positions]
    return np.asarray(weights * (design.shares / np.bincount(strata, weights))[strata])
