"""Moved."""

from mrvcore.analysis.preparation.scale import Scale

__all__ = ["Scale"]
