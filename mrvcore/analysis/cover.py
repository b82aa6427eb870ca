"""Moved."""

from mrvcore.analysis.preparation.cover import Cover

__all__ = ["Cover"]
