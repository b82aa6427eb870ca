"""Moved."""

from mrvcore.simulation.studies.performance import Performance

__all__ = ["Performance"]
