"""Moved."""

from mrvcore.analysis.estimates.measured import Measured, measured

__all__ = ["Measured", "measured"]
