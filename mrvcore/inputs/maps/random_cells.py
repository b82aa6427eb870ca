"""Every raster's value in random cells of each zone, or in all of them if they are few."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.inputs.maps.patches import Land
from mrvcore.inputs.maps.raster import Raster
from mrvcore.inputs.maps.zonal import complete_patches

_FEWEST_IN_A_ZONE = 100


class Cells(NamedTuple):
    zones: list[str]
    areas: Floats  # that each stands for
    values: Floats  # a row for each raster
    is_sample: bool


def random_cells(
    land: Land, zoning: Raster | None, hectares: Mapping[str, float], count: int, seed: int
) -> Cells:
    """About `count` cells, in one pass. `hectares` are the zones' areas with values."""
    rng, in_all = np.random.default_rng([seed, 2]), sum(hectares.values()) / land.piece_area
    chances = {
        zone: min(max(count / in_all, _FEWEST_IN_A_ZONE * land.piece_area / area), 1)
        for zone, area in hectares.items()
        if area
    }
    kept = [
        patch.where(rng.random(len(patch.areas)) < chances[patch.zone])
        for patch in complete_patches(land, zoning)
    ]
    return Cells(
        [patch.zone for patch in kept for _ in patch.areas],
        np.concatenate([patch.areas / chances[patch.zone] for patch in kept]),
        np.hstack([patch.values for patch in kept]),
        is_sample=count < in_all,
    )
