"""A synthetic pilot, whose true variogram is known."""

import numpy as np

from mrvcore.caching import cached
from mrvcore.inputs.files import InputFile
from mrvcore.simulation import make_population
from mrvcore.spatial.random_fields import SIDE
from mrvcore.variography.fit import PilotVariogram, fit_pilot
from mrvcore.variography.request import VariogramRequest

TITLE = "A made-up pilot of 300 points. The true range is 240 m, and the true noise 20 %."
_POINTS = 300
_CELL_METRES = 4
_RANGE_METRES = 240
_SOUTH_WEST_CORNER = (500_000, 5_800_000)  # in UTM zone 32 north


@cached(1)
def example_pilot() -> InputFile:
    """A table of x and y in metres, the stock, and the map's value."""
    cells_in_range = _RANGE_METRES / _CELL_METRES
    land = make_population(150, 0.3, range_x=cells_in_range, range_delta=cells_in_range, nugget=0.2)
    cells = np.random.default_rng(1).choice(SIDE * SIDE, _POINTS, replace=False)
    west, south = _SOUTH_WEST_CORNER
    x = west + _CELL_METRES * (cells % SIDE)
    y = south + _CELL_METRES * (cells // SIDE)
    lines = ["x,y,stock (t C/ha),map"]
    for east, north, stock, mapped in zip(x, y, land.stock[cells], land.mapped[cells], strict=True):
        lines.append(f"{east},{north},{stock:.1f},{mapped:.1f}")
    return InputFile("example_pilot.csv", "\n".join(lines).encode(), generated=True)


def fit_example(request: VariogramRequest) -> PilotVariogram:
    """A fit that all visitors share, if the request holds no file but the example."""
    if request.source.file is example_pilot() and request.raster is None:
        return _shared_fit(request)
    return fit_pilot(request)


@cached(8)
def _shared_fit(request: VariogramRequest) -> PilotVariogram:
    return fit_pilot(request)
