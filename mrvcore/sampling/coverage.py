"""The exact share of each cell of a grid that lies in a polygon, in time linear in its vertices."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely

from mrvcore.arrays import Floats, Ints

_ROUNDING = 1e-9  # of a cell


@dataclass(frozen=True, eq=False)
class Coverage:
    """Runs of cells along the rows, within each of which the share is the same.

    >>> cover = Coverage.of(shapely.Polygon([(0, 0), (2, 0), (0, 2)]), (2, 2))
    >>> [part.tolist() for part in cover.cells(0, 2)]
    [[0, 0, 1], [0, 1, 0], [1.0, 0.5, 0.5]]
    """

    rows: Ints
    columns: Ints  # where each run starts
    lengths: Ints
    shares: Floats

    @classmethod
    def of(cls, land: shapely.Geometry, shape: tuple[int, int]) -> Self:
        """`land` has columns for x and rows for y. By Green's theorem, a piece of its outline
        changes the share of every cell to its right by its own height."""
        height, width = shape
        starts, ends = _pieces(land, np.array([width, height]))
        x, y = ((starts + ends) / 2).T
        columns, rows = x.astype(np.int64), np.minimum(y.astype(np.int64), height - 1)
        rise, beyond, stride = starts[:, 1] - ends[:, 1], x - columns, width + 2
        cells = rows * stride + columns
        steps, which = np.unique(np.r_[cells, cells + 1], return_inverse=True)
        shares = np.cumsum(np.bincount(which, np.r_[rise * (1 - beyond), rise * beyond]))[:-1]
        rows, columns = np.divmod(steps[:-1], stride)
        kept = (shares > _ROUNDING) & (columns < width)
        lengths = np.minimum(np.diff(steps), width - columns)
        return cls(rows[kept], columns[kept], lengths[kept], shares[kept].astype(float))

    def cells(self, top: int, bottom: int) -> tuple[Ints, Ints, Floats]:
        """The row, column and share of each cell that is touched, from row `top` up to `bottom`."""
        runs = slice(*np.searchsorted(self.rows, [top, bottom]))
        lengths = self.lengths[runs]
        columns = _counting(self.columns[runs], lengths)
        return np.repeat(self.rows[runs], lengths), columns, np.repeat(self.shares[runs], lengths)


def _pieces(land: shapely.Geometry, size: Ints) -> tuple[Floats, Floats]:
    """The outline, cut wherever it crosses a line of the grid, and pressed into the grid's box."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(land)))
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    joined = ring[1:] == ring[:-1]
    starts, ends = corners[:-1][joined], corners[1:][joined]
    edges = np.arange(len(starts))
    cut_edges, cut_at = [edges, edges], [np.zeros(len(edges)), np.ones(len(edges))]
    for start, end, last in zip(starts.T, ends.T, size, strict=True):
        first = np.floor(np.minimum(start, end) + 1).clip(0, last + 1).astype(np.int64)
        counts = (np.ceil(np.maximum(start, end)).clip(0, last + 1) - first).clip(0).astype(int)
        cut_edges.append(crossing := np.repeat(edges, counts))
        cut_at.append((_counting(first, counts) - start[crossing]) / (end - start)[crossing])
    edge, along = np.concatenate(cut_edges), np.concatenate(cut_at)
    order = np.lexsort([along, edge])
    edge, along = edge[order], along[order, None]
    cuts = (starts[edge] * (1 - along) + ends[edge] * along).clip(0, size)
    same = edge[1:] == edge[:-1]
    return cuts[:-1][same], cuts[1:][same]


def _counting(firsts: Ints, counts: Ints) -> Ints:
    """From each first, as many whole numbers as its count."""
    offsets = firsts - np.cumsum(counts) + counts
    return np.asarray(np.repeat(offsets, counts) + np.arange(counts.sum()))
