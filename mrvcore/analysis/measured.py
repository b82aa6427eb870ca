"""Moved."""

from mrvcore.analysis.estimates.next_campaign import Measured, measured

__all__ = ["Measured", "measured"]
