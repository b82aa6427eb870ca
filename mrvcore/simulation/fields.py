"""Moved."""

from mrvcore.simulation.populations.grid import SQUARE
from mrvcore.simulation.populations.grid import CellGrid as Grid
from mrvcore.simulation.populations.moments import blend, skewness, standardised
from mrvcore.spatial.random_fields import LONGEST_RANGE, SIDE

__all__ = ["LONGEST_RANGE", "SIDE", "SQUARE", "Grid", "blend", "skewness", "standardised"]
