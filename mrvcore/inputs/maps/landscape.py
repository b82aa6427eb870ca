"""A user's raster, thinned to the size of a simulated field."""

import math
from dataclasses import dataclass

import numpy as np

from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.maps import coordinates
from mrvcore.inputs.maps.raster import Raster, open_raster
from mrvcore.simulation.populations.grid import CellGrid
from mrvcore.simulation.populations.landscape import Landscape
from mrvcore.spatial.random_fields import SIDE

_FEWEST_CELLS = 400


@dataclass(frozen=True, eq=False)
class _ThinnedRaster:
    """Every `step`-th cell each way. The arrays are [row, column]."""

    step: int
    rows: Floats  # of the cells' centres
    columns: Floats
    y: Floats
    values: Floats


def landscape_in(file: InputFile, crs: str | None = None) -> tuple[Landscape, list[str]]:
    """The cells that have a value, or every few of them; and notes, such as that of thinning."""
    with open_raster(file, crs) as raster:
        thinned = _thinned_land(raster)
        _require_pattern(raster.name, thinned.values[~np.isnan(thinned.values)])
        aspect = _cell_aspect(raster, thinned.columns.mean(), thinned.rows.mean())

    values = thinned.values
    north_comes_first = thinned.y[0, 0] > thinned.y[-1, 0]
    if north_comes_first:
        values = values[::-1]
    grid = CellGrid(~np.isnan(values), aspect)
    notes = []
    if thinned.step > 1:
        notes.append(
            f"{raster.name} was thinned to one cell in {thinned.step} each way, for the simulation."
        )
    return Landscape(grid, values[grid.land]), notes + raster.warnings


def _thinned_land(raster: Raster) -> _ThinnedRaster:
    """A first look finds the land, which may fill only a corner. The second is at that alone."""
    height, width = raster.dataset.shape
    whole = _thinned(raster, np.arange(height), np.arange(width))
    is_land = ~np.isnan(whole.values)
    if not is_land.any():
        return whole
    rows = _span(whole.rows[is_land], whole.step, height)
    columns = _span(whole.columns[is_land], whole.step, width)
    return _thinned(raster, rows, columns)


def _thinned(raster: Raster, rows: Ints, columns: Ints) -> _ThinnedRaster:
    step = math.ceil(max(len(rows), len(columns)) / SIDE)
    column_centres, row_centres = np.meshgrid(columns[::step] + 0.5, rows[::step] + 0.5)
    x, y = raster.place(column_centres, row_centres)
    values = raster.values_at(x.ravel(), y.ravel(), raster.crs).reshape(x.shape)
    return _ThinnedRaster(step, row_centres, column_centres, y, values)


def _span(centres: Floats, step: int, end: int) -> Ints:
    """The rows or columns from the first of these to the last, with the skipped ones beside."""
    first = max(int(centres.min()) - step + 1, 0)
    return np.arange(first, min(int(centres.max()) + step, end))


def _require_pattern(name: str, values: Floats) -> None:
    if len(values) < _FEWEST_CELLS:
        raise InputError(
            f"{name} gives {len(values):,} cells with a value, and a simulated field needs "
            f"{_FEWEST_CELLS:,}. Use a finer raster, or clip it to the land."
        )
    if np.ptp(values) <= 1e-11 * np.abs(values).max():
        raise InputError(f"{name} has the same value everywhere, so it shows no pattern.")


def _cell_aspect(raster: Raster, column: float, row: float) -> float:
    """The height of the cell at this place over its width, on the ground."""
    x, y = raster.place(column + np.array([1.0, 0, 0]), row + np.array([0, 1.0, 0]))
    right, below, here = coordinates.geocentric(x, y, raster.crs)
    width, height = np.linalg.norm([right - here, below - here], axis=1)
    return float(height / width)
