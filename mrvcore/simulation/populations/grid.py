"""The cells that a population lies on."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mrvcore.arrays import Floats, Ints, Mask
from mrvcore.caching import Cache
from mrvcore.sampling.strata import NearestCentre
from mrvcore.spatial.random_fields import SIDE

_PATCH_COUNTS_KEPT = 64  # a slider on n asks for some fifty


@dataclass(frozen=True, eq=False)
class CellGrid:
    """Where a population's cells lie, row by row from the south-west."""

    land: Mask  # [row, column]; at most SIDE each way
    aspect: float = 1.0  # a cell's height over its width
    # The grid keeps its own patches, so those of an uploaded raster are freed with it.
    _patches: Cache = field(
        default_factory=lambda: Cache(_PATCH_COUNTS_KEPT), init=False, repr=False
    )

    @cached_property
    def places(self) -> Floats:
        """Each cell's x and y, in cell widths."""
        columns_and_rows = np.argwhere(self.land)[:, ::-1]
        return np.asarray(columns_and_rows * [1.0, self.aspect])

    def patches(self, count: int) -> Ints:
        """Each cell's patch, when k-means cuts the land into `count` compact ones."""

        def cut() -> Ints:
            nearest_centre = NearestCentre.by_k_means(self.places, count)
            return nearest_centre(self.places)

        return self._patches.get(count, cut)

    def picture(self, values: Floats) -> Floats:
        """The cells' values in their places, with NaN between."""
        picture = np.full(self.land.shape, np.nan)
        picture[self.land] = values
        return picture

    def cut_from(self, whole_field: Floats) -> Floats:
        """These cells of a whole SIDE × SIDE field."""
        rows, columns = self.land.shape
        return whole_field.reshape(SIDE, SIDE)[:rows, :columns][self.land]


SQUARE = CellGrid(np.ones((SIDE, SIDE), dtype=bool))
