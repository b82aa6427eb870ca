"""Moved."""

from mrvcore.analysis.preparation.visits import Visit, Visits

__all__ = ["Visit", "Visits"]
