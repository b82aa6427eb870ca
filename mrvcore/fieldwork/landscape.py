"""A user's raster, thinned to the size of a simulated field."""

import math

import numpy as np

from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.maps import coordinates
from mrvcore.inputs.maps.raster import Raster, open_raster
from mrvcore.simulation.fields import SIDE, Grid
from mrvcore.simulation.landscape import Landscape

_FEWEST_CELLS = 400


def landscape_in(file: InputFile, crs: str | None = None) -> tuple[Landscape, list[str]]:
    with open_raster(file, crs) as raster:
        return _landscape(raster)


def _landscape(raster: Raster) -> tuple[Landscape, list[str]]:
    """The cells that have a value, or every few of them; and a note if they were thinned."""
    height, width = raster.dataset.shape
    rows, columns = np.arange(height), np.arange(width)
    for _ in range(2):  # the first look finds the land, which may fill only a corner
        step = math.ceil(max(len(rows), len(columns)) / SIDE)
        j, i = np.meshgrid(columns[::step] + 0.5, rows[::step] + 0.5)
        x, y = raster.place(j, i)
        values = raster.values_at(x.ravel(), y.ravel(), raster.crs).reshape(x.shape)
        if not (land := ~np.isnan(values)).any():
            break
        rows, columns = (
            np.arange(max(int(at[land].min()) - step + 1, 0), min(int(at[land].max()) + step, end))
            for at, end in ((i, height), (j, width))
        )
    if land.sum() < _FEWEST_CELLS:
        raise InputError(
            f"{raster.name} gives {land.sum():,} cells with a value, and a simulated field needs "
            f"{_FEWEST_CELLS:,}. Use a finer raster, or clip it to the land."
        )
    if np.ptp(values[land]) <= 1e-11 * np.abs(values[land]).max():
        raise InputError(f"{raster.name} has the same value everywhere, so it shows no pattern.")
    middle = np.array([j.mean(), i.mean()])[:, None]
    around = coordinates.geocentric(*raster.place(*(middle + np.eye(2, 3))), raster.crs)
    across, down = np.linalg.norm(around[:2] - around[2], axis=1)
    south_first = values[:: -1 if y[0, 0] > y[-1, 0] else 1]
    grid = Grid(~np.isnan(south_first), float(down / across))
    thinned = f"{raster.name} was thinned to one cell in {step} each way, for the simulation."
    return Landscape(grid, south_first[grid.land]), [thinned] * (step > 1) + raster.warnings
