"""Moved."""

from mrvcore.analysis.preparation.maps import Band, Maps, opened_bands, read_maps

__all__ = ["Band", "Maps", "opened_bands", "read_maps"]
