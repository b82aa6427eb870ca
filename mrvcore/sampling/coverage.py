"""The exact share of each cell of a grid that lies in a polygon, in time linear in its vertices."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely

from mrvcore.arrays import Floats, Ints

_ROUNDING = 1e-9  # of a cell


@dataclass(frozen=True, eq=False)
class Coverage:
    """Runs of cells along the rows. All cells of a run have the same share.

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
        """Cover a grid of this shape with land whose x counts columns and whose y counts rows.

        By Green's theorem, a piece of the outline changes the share of every cell to its right by
        its height. In the cell that holds it, only the part to its right changes.
        """
        height, width = shape
        starts, ends = _outline_pieces(land, np.array([width, height]))
        x, y = ((starts + ends) / 2).T
        columns = x.astype(np.int64)
        rows = np.minimum(y.astype(np.int64), height - 1)
        rise = starts[:, 1] - ends[:, 1]
        part_to_left = x - columns

        # The cells are numbered row by row. Two more columns take the changes at the right edge.
        stride = width + 2
        cells = rows * stride + columns
        changes = np.concatenate([rise * (1 - part_to_left), rise * part_to_left])
        steps, step_of_change = np.unique(np.concatenate([cells, cells + 1]), return_inverse=True)
        shares = np.cumsum(np.bincount(step_of_change, changes))[:-1]

        rows, columns = np.divmod(steps[:-1], stride)
        lengths = np.minimum(np.diff(steps), width - columns)
        kept = (shares > _ROUNDING) & (columns < width)
        return cls(rows[kept], columns[kept], lengths[kept], shares[kept].astype(float))

    def cells(self, top: int, bottom: int) -> tuple[Ints, Ints, Floats]:
        """The row, column and share of each cell that is touched, from row `top` up to `bottom`."""
        runs = slice(*np.searchsorted(self.rows, [top, bottom]))
        lengths = self.lengths[runs]
        rows = np.repeat(self.rows[runs], lengths)
        columns = _ranges(self.columns[runs], lengths)
        return rows, columns, np.repeat(self.shares[runs], lengths)


def _outline_pieces(land: shapely.Geometry, size: Ints) -> tuple[Floats, Floats]:
    """The starts and ends of the outline's pieces, each of which lies within one cell.

    What lies beyond the grid is pressed onto its border.
    """
    starts, ends = _edges(land)
    every_edge = np.arange(len(starts))
    cut_edges = [every_edge, every_edge]
    cut_positions = [np.zeros(len(starts)), np.ones(len(starts))]
    for axis, last_line in enumerate(size):
        edges, positions = _crossings(starts[:, axis], ends[:, axis], last_line)
        cut_edges.append(edges)
        cut_positions.append(positions)

    edge = np.concatenate(cut_edges)
    along = np.concatenate(cut_positions)
    order = np.lexsort([along, edge])
    edge = edge[order]
    along = along[order, None]
    cuts = (starts[edge] * (1 - along) + ends[edge] * along).clip(0, size)
    on_same_edge = edge[1:] == edge[:-1]
    return cuts[:-1][on_same_edge], cuts[1:][on_same_edge]


def _edges(land: shapely.Geometry) -> tuple[Floats, Floats]:
    """The start and end of every edge, with the land on its left."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(land)))
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    on_same_ring = ring[1:] == ring[:-1]
    return corners[:-1][on_same_ring], corners[1:][on_same_ring]


def _crossings(start: Floats, end: Floats, last_line: int) -> tuple[Ints, Floats]:
    """Where edges cross the grid lines of one axis: which edge, and how far along, from 0 to 1."""
    first_line = np.floor(np.minimum(start, end) + 1).clip(0, last_line + 1).astype(np.int64)
    line_beyond = np.ceil(np.maximum(start, end)).clip(0, last_line + 1)
    counts = (line_beyond - first_line).clip(0).astype(int)
    edges = np.repeat(np.arange(len(start)), counts)
    lines = _ranges(first_line, counts)
    return edges, (lines - start[edges]) / (end - start)[edges]


def _ranges(firsts: Ints, counts: Ints) -> Ints:
    """From each first number, as many whole numbers as its count.

    >>> _ranges(np.array([5, 20]), np.array([3, 2])).tolist()
    [5, 6, 7, 20, 21]
    """
    offsets = firsts - np.cumsum(counts) + counts
    return np.asarray(np.repeat(offsets, counts) + np.arange(counts.sum()))
