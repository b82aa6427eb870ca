"""Moved."""

from mrvcore.simulation.populations.fields import RANGE_DELTA, RANGE_X
from mrvcore.simulation.populations.population import (
    HIGHEST_R2,
    TYPICAL_STOCK,
    VARIANCES,
    Population,
)

__all__ = ["HIGHEST_R2", "RANGE_DELTA", "RANGE_X", "TYPICAL_STOCK", "VARIANCES", "Population"]
