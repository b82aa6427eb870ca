"""Every raster's value in random cells of each zone, or in all of them if they are few."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.inputs.maps.patches import GriddedLand
from mrvcore.inputs.maps.raster import Raster
from mrvcore.inputs.maps.zonal import complete_patches

_FEWEST_IN_A_ZONE = 100


class Cells(NamedTuple):
    zones: list[str]
    areas: Floats  # that each stands for
    values: Floats  # a row for each raster
    is_sample: bool


def random_cells(
    land: GriddedLand, zoning: Raster | None, hectares: Mapping[str, float], count: int, seed: int
) -> Cells:
    """About `count` cells, by Poisson sampling. `hectares` are the zones' areas with values.

    Each cell is drawn on its own with its zone's inclusion probability π, and then stands for its
    area divided by π.
    """
    rng = np.random.default_rng([seed, 2])
    all_cells = sum(hectares.values()) / land.piece_area
    probabilities = {}
    for zone, area in hectares.items():
        if area:
            least = _FEWEST_IN_A_ZONE * land.piece_area / area
            probabilities[zone] = min(max(count / all_cells, least), 1)

    zones = []
    areas = []
    values = []
    for patch in complete_patches(land, zoning):
        probability = probabilities[patch.zone]
        drawn = patch.where(rng.random(len(patch.areas)) < probability)
        zones += [patch.zone] * len(drawn.areas)
        areas.append(drawn.areas / probability)
        values.append(drawn.values)
    return Cells(zones, np.concatenate(areas), np.hstack(values), is_sample=count < all_cells)
