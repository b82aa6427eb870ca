"""Where the names of points and farms stand on a map, so that they hide little."""

from dataclasses import dataclass

import numpy as np

from mrvcore.arrays import Floats, Ints

# The sides of a spot on which its name may stand, as steps right and down. The first is preferred.
SIDES = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1))
# In pixels:
_LETTER_WIDTH = 6.2
_LINE_HEIGHT = 11
_SPOT_RADIUS = 4.0
_GAP = 5


@dataclass(frozen=True, eq=False)
class NamePlacement:
    sides: Ints  # the numbers of entries in SIDES
    centres: Floats  # in pixels
    overlapping: int  # how many names hide a spot or another name


def place_names(spots: Floats, names: list[str], size: float = 1) -> NamePlacement:
    """Each name in turn goes on the side of its spot where it hides least."""
    # What must not be hidden, as rectangles: the spots, and then each name that has been placed.
    centres = np.vstack([spots, spots])
    half_sizes = np.full(centres.shape, _SPOT_RADIUS * size)
    placed = len(spots)
    sides = []
    overlapping = 0
    for spot, name in zip(spots, names, strict=True):
        half_size = size * np.array([_LETTER_WIDTH * len(name), _LINE_HEIGHT]) / 2
        candidates = spot + np.array(SIDES) * (half_size + _GAP * size)
        distances = np.abs(candidates[:, None] - centres[:placed])
        overlaps = (half_size + half_sizes[:placed] - distances).clip(0)
        hidden_areas = overlaps.prod(axis=2).sum(axis=1)

        best = hidden_areas.argmin()
        sides.append(best)
        centres[placed] = candidates[best]
        half_sizes[placed] = half_size
        placed += 1
        if hidden_areas[best] > 0:
            overlapping += 1
    return NamePlacement(np.array(sides), centres[len(spots) :], overlapping)
