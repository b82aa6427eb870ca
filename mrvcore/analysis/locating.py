"""Moved."""

from mrvcore.analysis.preparation.locating import Located, locate

__all__ = ["Located", "locate"]
