"""Moved."""

from mrvcore.analysis.estimates.crediting import claim

__all__ = ["claim"]
