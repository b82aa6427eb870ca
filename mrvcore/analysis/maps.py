"""Moved."""

from mrvcore.analysis.preparation.maps import ProjectMaps as Maps

__all__ = ["Maps"]
