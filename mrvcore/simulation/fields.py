"""Moved."""

from mrvcore.simulation.populations.fields import LONGEST_RANGE
from mrvcore.simulation.populations.grid import SIDE, SQUARE
from mrvcore.simulation.populations.grid import CellGrid as Grid
from mrvcore.simulation.populations.moments import blend, skewness, standardised

__all__ = ["LONGEST_RANGE", "SIDE", "SQUARE", "Grid", "blend", "skewness", "standardised"]
