"""Moved."""

from mrvcore.analysis.estimates.checks import interval_in_doubt

__all__ = ["interval_in_doubt"]
