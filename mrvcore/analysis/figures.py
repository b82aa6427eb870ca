"""Moved."""

from mrvcore.analysis.estimates.figures import as_json

__all__ = ["as_json"]
