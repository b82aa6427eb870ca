"""Moved."""

from mrvcore.analysis.preparation.pilot import pilot_population

__all__ = ["pilot_population"]
