"""Moved."""

from mrvcore.analysis.preparation.visits import Visit, Visits, read_visits

__all__ = ["Visit", "Visits", "read_visits"]
